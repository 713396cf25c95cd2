/* The work of sort.bench.js in plain C: peer singles|matrix|compass OUT RUN... Like egam, it checks a block before it counts any of it. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { BLOCK = 32768, HEADER = 24, DETECTORS = 54, CHANNELS = 4096 };

static uint16_t block[BLOCK / 2], detector[BLOCK / 2], energy[BLOCK / 2];
static int ends[BLOCK / 4], hits;
static uint32_t singles[DETECTORS][CHANNELS], matrix[CHANNELS][CHANNELS];

static inline unsigned word(int index) { return __builtin_bswap16(block[HEADER / 2 + index]); }

static inline void take(unsigned group, unsigned item, unsigned value) {
  if (item != 0 || group < 1 || group > DETECTORS) return;
  detector[hits] = group - 1;
  energy[hits++] = value;
}

/* The number of events, or -1 for a damaged block. */
static int decode(int words) {
  int events = 0;
  hits = 0;
  for (int next = 0; next < words;) {
    if (word(next) != 0xffff) return -1;
    int bytes = word(next + 1), end = next + bytes / 2;
    if (bytes == 0) break;
    if (bytes % 4 || end > words) return -1;
    for (next += 2; next < end;) {
      unsigned first = word(next++), kind = first >> 14;
      if (kind == 3) return -1;
      if (kind == 0) {
        take(first & 0xff, first >> 8, word(next++));
        continue;
      }
      int count = kind == 1 ? first >> 8 & 0x3f : first & 0x3fff;
      unsigned group = kind == 1 ? first & 0xff : word(next++);
      if (next + count > end) return -1;
      for (int item = 0; item < count; item++) take(group, item, word(next++));
      if (next % 2 && word(next++)) return -1;
    }
    ends[events++] = hits;
  }
  return events;
}

static long events, overflow;

static void count_events(int count, int with_matrix) {
  events += count;
  for (int hit = 0; hit < (count ? ends[count - 1] : 0); hit++) {
    if (energy[hit] < CHANNELS) singles[detector[hit]][energy[hit]]++;
    else overflow++;
  }
  for (int event = 0, start = 0; with_matrix && event < count; start = ends[event++])
    for (int a = start; a < ends[event]; a++)
      for (int b = start; b < a; b++)
        if (energy[a] < CHANNELS && energy[b] < CHANNELS) {
          matrix[energy[a]][energy[b]]++;
          matrix[energy[b]][energy[a]]++;
        }
}

static void sort_blocks(FILE *in, int with_matrix) {
  while (fread(block, BLOCK, 1, in) == 1) {
    uint32_t bytes;
    memcpy(&bytes, block + 10, 4);
    int count = memcmp(block, "EBYEDATA", 8) || bytes > BLOCK - HEADER ? -1 : decode(bytes / 2);
    if (count >= 0) count_events(count, with_matrix);
  }
}

enum { RECORD = 20, RECORDS = 4096, HELD = 1024, WINDOW_PS = 500000 };
struct hit { int64_t time; uint16_t channel, energy; };

/* It puts each hit in its place by insertion, which is the quickest way for hits that are as nearly in order as these. */
static void sort_compass(FILE *in) {
  static uint8_t records[RECORDS * RECORD];
  static struct hit held[RECORDS + 2 * HELD];
  int count = 0, read;
  if (fread(records, 2, 1, in) != 1) return;
  do {
    read = fread(records, RECORD, RECORDS, in);
    for (int index = 0; index < read; index++) {
      struct hit hit;
      memcpy(&hit.channel, records + index * RECORD + 2, 2);
      memcpy(&hit.time, records + index * RECORD + 4, 8);
      memcpy(&hit.energy, records + index * RECORD + 12, 2);
      int place = count++;
      for (; place > 0 && held[place - 1].time > hit.time; place--) held[place] = held[place - 1];
      held[place] = hit;
    }
    int next = 0, built = 0;
    for (hits = 0; next < count - (read ? HELD : 0); ends[built++] = hits)
      for (int64_t opened = held[next].time; next < count && held[next].time - opened <= WINDOW_PS; next++)
        take(held[next].channel, 0, held[next].energy);
    count_events(built, 1);
    memmove(held, held + next, (count -= next) * sizeof *held);
  } while (read);
}

int main(int argc, char **argv) {
  FILE *out = fopen(argv[2], "wb");
  int with_matrix = strcmp(argv[1], "singles") != 0;
  for (int run = 3; run < argc; run++) {
    FILE *in = fopen(argv[run], "rb");
    if (!in || !out) return 1;
    if (strcmp(argv[1], "compass")) sort_blocks(in, with_matrix);
    else sort_compass(in);
    fclose(in);
  }
  fwrite(singles, sizeof singles, 1, out);
  if (with_matrix) fwrite(matrix, sizeof matrix, 1, out);
  fflush(out);
  fsync(fileno(out));
  printf("{\"events\":%ld,\"overflow\":%ld}\n", events, overflow);
  return 0;
}
