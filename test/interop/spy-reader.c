/* Maps a DataSpy ring and reads it as the MIDAS readers do, until the block with the sequence number given.
   Each 32-bit word of a block should be its sequence number plus one, big-endian. */
#include <arpa/inet.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct ring {
  int32_t first_slot, slots, slot_bytes, next, max_slots, spare[3];
  _Atomic uint64_t age, slot_age[128];
};

struct block {
  char magic[8];
  int32_t sequence;
  int16_t stream, tape, header_order, data_order;
  int32_t data_bytes;
  uint32_t data[];
};

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  alarm(60);
  int file = open(argv[1], O_RDONLY);
  struct ring *ring = mmap(NULL, lseek(file, 0, SEEK_END), PROT_READ, MAP_SHARED, file, 0);
  if (ring == MAP_FAILED) return 1;
  struct block *block = malloc(ring->slot_bytes);
  int index = ring->next, blocks = 0, torn = 0, last = atoi(argv[2]);
  uint64_t age = ring->age;
  puts("ready");
  fflush(stdout);

  for (;;) {
    uint64_t found = ring->slot_age[index];
    if (found == 0 || found < age) continue;
    age = found;
    memcpy(block, (char *)ring + ring->first_slot + (size_t)index * ring->slot_bytes, ring->slot_bytes);
    atomic_thread_fence(memory_order_acquire);
    if (ring->slot_age[index] != age) continue;
    index = (index + 1) % ring->slots;

    int whole = !memcmp(block->magic, "EBYEDATA", 8) && block->data_bytes > 0 && (uint64_t)block->sequence + 1 == age;
    for (int word = 0; whole && word < block->data_bytes / 4; word++) whole = ntohl(block->data[word]) == age;
    blocks++;
    torn += !whole;
    if (block->sequence == last) break;
  }
  printf("%d blocks, %d torn\n", blocks, torn);
  return 0;
}
