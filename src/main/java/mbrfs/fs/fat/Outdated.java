package mbrfs.fs.fat;

import java.io.IOException;

/** The disk is not as it was remembered, so an operation has to start again. */
final class Outdated extends IOException {
  Outdated() {
    super("another program is changing the volume");
  }
}
