package mbrfs.fs.ext;

import mbrfs.fs.VolumeException;

/** Finds the attribute system.data, where inline bytes go on after the inode's map. */
final class InlineData {
  private static final long MAGIC = 0xea02_0000L;
  private static final int SYSTEM = 7;

  private static final int NAME_LENGTH = 0;
  private static final int NAMESPACE = 1;
  private static final int VALUE_OFFSET = 2;
  private static final int VALUE_INODE = 4;
  private static final int VALUE_LENGTH = 8;
  private static final int NAME = 16;

  private InlineData() {}

  static Struct rest(Inode inode) throws VolumeException {
    Struct room = inode.attributes();
    if (room.length() >= 4 && room.u32(0) == MAGIC) {
      Struct entries = room.slice(4, room.length() - 4);
      int at = 0;
      while (at + NAME + 4 <= entries.length() && entries.u32(at) != 0) {
        int nameLength = entries.u8(at + NAME_LENGTH);
        if (entries.u8(at + NAMESPACE) == SYSTEM
            && nameLength == 4
            && entries.name(at + NAME, nameLength).equals("data")) {
          return value(inode, entries, at);
        }
        at += NAME + (nameLength + 3 & ~3);
      }
    }
    throw inode.damage("has lost its inline data");
  }

  private static Struct value(Inode inode, Struct entries, int at) throws VolumeException {
    int offset = entries.u16(at + VALUE_OFFSET);
    long length = entries.u32(at + VALUE_LENGTH);
    if (length == 0) {
      return entries.slice(0, 0);
    }
    if (entries.u32(at + VALUE_INODE) != 0
        || offset < at + NAME + 4
        || offset + length > entries.length()) {
      throw inode.damage("has inline data out of place");
    }
    return entries.slice(offset, (int) length);
  }
}
