package mbrfs.fs.fat;

import java.io.IOException;
import mbrfs.codec.Mbr;
import mbrfs.disk.Disk;

/** What the files and folders of one volume share. */
record Parts(Medium medium, Regions regions, Table table, Allocator allocator) {
  static Parts of(Disk partition) throws IOException {
    Medium medium = new Medium(partition);
    Regions regions = Regions.decode(medium.read(0, Mbr.SIZE));
    Table table = new Table(medium, regions);
    return new Parts(medium, regions, table, new Allocator(medium, regions, table));
  }

  boolean isWide() {
    return regions.bits() == 32;
  }

  /** Clusters for a folder. */
  Chain takeZeroed(int count) throws IOException {
    Chain chain = allocator.take(count);
    zero(chain, 0, (long) count * regions.clusterBytes());
    return chain;
  }

  void zero(Chain chain, long from, long length) throws IOException {
    chain.forRange(regions, from, length, (at, count, done) -> medium.zeroData(at, count));
  }
}
