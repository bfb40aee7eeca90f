package mbrfs.fs.ext;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import mbrfs.fs.FileInfo;
import mbrfs.fs.VolumeException;
import mbrfs.fs.VolumeFile;

/** An open file, which reads its inode anew after each refresh. */
final class ExtFile implements VolumeFile {
  private final ExtVolume volume;
  private final List<String> path;
  private Blocks blocks;
  private Inode inode;
  private boolean isStale;

  ExtFile(ExtVolume volume, List<String> path, Blocks blocks, Inode inode) {
    this.volume = volume;
    this.path = List.copyOf(path);
    this.blocks = blocks;
    this.inode = inode;
  }

  @Override
  public FileInfo info() throws IOException {
    update();
    return inode.info();
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    update();
    Content.read(blocks, inode, offset, into);
  }

  @Override
  public long nextData(long from, long to) throws IOException {
    update();
    return Content.next(blocks, inode, false, from, to);
  }

  @Override
  public long nextHole(long from, long to) throws IOException {
    update();
    return Content.next(blocks, inode, true, from, to);
  }

  private void update() throws IOException {
    Resolver resolver = volume.resolver();
    if (!isStale && resolver.blocks() != blocks) {
      Inode now = InodeTable.read(resolver.blocks(), inode.number);
      if (now != null && now.isSameFile(inode) && (now.generation() != 0 || isAtPath(resolver))) {
        inode = now;
        blocks = resolver.blocks();
      } else {
        isStale = true;
      }
    }
    if (isStale) {
      throw VolumeException.stale();
    }
  }

  /** e2fsprogs gives every file generation 0, and a freed number to the very next one. */
  private boolean isAtPath(Resolver resolver) throws IOException {
    Inode found = resolver.find(path);
    return found != null && found.number == inode.number;
  }
}
