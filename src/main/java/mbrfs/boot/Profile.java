package mbrfs.boot;

import mbrfs.pc.bios.Bios;

/** The kinds of firmware. Each differs from the default in one way, as some real ones do. */
enum Profile {
  DEFAULT,
  CS_07C0,
  DIRTY,
  CHS_ONLY,
  DRIVE_81,
  STRICT;

  String label() {
    return Labels.of(this);
  }

  Bios.Quirks quirks() {
    return new Bios.Quirks(this != CHS_ONLY, this == STRICT);
  }
}
