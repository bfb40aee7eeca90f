package mbrfs.boot;

import java.io.IOException;
import java.nio.file.Path;
import mbrfs.testing.Nasm;

/** Guests that are too long for a sector, and have the macros of {@code video.inc}. */
final class VideoProgram {
  static final String END = "!\n";

  private VideoProgram() {}

  /** Runs the statements in mode 3, sends {@link #END} and stops. */
  static Guest of(Path directory, String statements) throws IOException {
    String body = "video 3;" + statements + "; mov al, '!'; out 0xe9, al; call end_line; cli; hlt";
    return Guest.of(directory, "setup; read 2, 0x8000, 60; jmp 0x8000")
        .put(1, Nasm.assemble(directory, Nasm.source("video.inc") + body.replace(';', '\n')));
  }
}
