/* Draws recorded frames with ncurses. Usage: ncurses-peer OUTPUT < FRAMES
 *
 * A frame is a line "cursor-row cursor-column bells", then two lines for each row: its text, and a letter for each
 * cell, which is 'a' plus 1 for bold, 2 for underline, 4 for blink and 8 for inverse.
 * The terminal's bytes go to OUTPUT, and their running count is printed after each frame.
 */
#include <curses.h>
#include <stdio.h>
#include <unistd.h>

static chtype attributes(char letter) {
  int bits = letter - 'a';
  return (bits & 1 ? A_BOLD : 0) | (bits & 2 ? A_UNDERLINE : 0) | (bits & 4 ? A_BLINK : 0) | (bits & 8 ? A_REVERSE : 0);
}

int main(int argc, char **argv) {
  char head[64], text[512], letters[512];
  int row, column, bells;
  FILE *output = argc == 2 ? fopen(argv[1], "w") : NULL;
  if (!output || !newterm("vt100", output, stdin)) return 1;
  idlok(stdscr, TRUE);
  nonl();
  typeahead(-1);
  while (fgets(head, sizeof head, stdin) && sscanf(head, "%d %d %d", &row, &column, &bells) == 3) {
    for (int y = 0; y < LINES; y++) {
      if (!fgets(text, sizeof text, stdin) || !fgets(letters, sizeof letters, stdin)) return 1;
      for (int x = 0; x < COLS; x++) mvaddch(y, x, (chtype)text[x] | attributes(letters[x]));
    }
    move(row, column);
    while (bells-- > 0) beep();
    refresh();
    fflush(output);
    printf("%ld\n", (long)lseek(fileno(output), 0, SEEK_CUR));
  }
  return 0;
}
