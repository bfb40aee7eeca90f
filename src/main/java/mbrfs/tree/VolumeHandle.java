package mbrfs.tree;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import mbrfs.fs.Volume;
import mbrfs.fs.VolumeFile;
import mbrfs.fs.WritableFile;
import mbrfs.fs.WritableVolume;

/** An open file in a partition. Each write is in the image, whole, when it returns. */
final class VolumeHandle implements Handle {
  private interface Write {
    void to(WritableFile file) throws IOException;
  }

  private final VolumeAccess access;
  private final Volume volume;
  private final VolumeFile file;

  private VolumeHandle(VolumeAccess access, Volume volume, VolumeFile file) {
    this.access = access;
    this.volume = volume;
    this.file = file;
  }

  static Handle open(VolumeAccess access, List<String> path, Access how) throws IOException {
    if (how != Access.READ) {
      // Now, since a shell does not look whether its echo was written.
      access.change(WritableVolume::requireSound);
    }
    Handle handle = access.read(volume -> new VolumeHandle(access, volume, volume.open(path)));
    try {
      if (how == Access.REPLACE) {
        handle.truncate(0);
      }
      return handle;
    } catch (IOException | RuntimeException | Error e) {
      handle.close();
      throw e;
    }
  }

  Attributes attributes() throws IOException {
    return access.attributes(access.read(now -> in(now).info()));
  }

  @Override
  public boolean isInPartition() {
    return true;
  }

  @Override
  public long size() throws IOException {
    return attributes().size();
  }

  @Override
  public void read(long offset, ByteBuffer into) throws IOException {
    access.read(
        now -> {
          in(now).read(offset, into);
          return into;
        });
  }

  @Override
  public long nextData(long from, long to) throws IOException {
    return access.read(now -> in(now).nextData(from, to));
  }

  @Override
  public long nextHole(long from, long to) throws IOException {
    return access.read(now -> in(now).nextHole(from, to));
  }

  @Override
  public void write(long offset, ByteBuffer from) throws IOException {
    change(open -> open.write(offset, from));
  }

  /** The kernel takes each spelling of a name for a file with a size of its own. */
  @Override
  public void append(long offset, ByteBuffer from) throws IOException {
    change(open -> open.write(open.info().size(), from));
  }

  @Override
  public void truncate(long size) throws IOException {
    change(open -> open.truncate(size));
  }

  @Override
  public void requireRoomFor(long bytes) throws IOException {
    change(open -> open.requireRoomFor(bytes));
  }

  @Override
  public void reserve(long offset, long length) throws IOException {
    change(
        open -> {
          if (offset + length > open.info().size()) {
            open.truncate(offset + length);
          }
        });
  }

  @Override
  public void close() {
    access.volumes().close(file);
  }

  private void change(Write write) throws IOException {
    access.change(now -> write.to((WritableFile) in(now)));
  }

  private VolumeFile in(Volume now) throws Refusal {
    if (now != volume) {
      throw LiveVolume.gone();
    }
    return file;
  }
}
