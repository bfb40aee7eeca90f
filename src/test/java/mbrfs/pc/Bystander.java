package mbrfs.pc;

import mbrfs.pc.bios.Bios;
import mbrfs.pc.bios.BiosCall;

/** Hears of all that a machine does, and does nothing about it. */
final class Bystander implements Machine.Owner, Bios.Observer {
  @Override
  public void entering(int physical) {}

  @Override
  public void pagingEnabled(boolean longMode) {}

  @Override
  public void heartbeat() {}

  @Override
  public void called(BiosCall call) {}

  @Override
  public void printed(int character) {}
}
