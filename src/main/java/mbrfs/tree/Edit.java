package mbrfs.tree;

import java.io.IOException;
import mbrfs.disk.Disk;

/** A small change, made on an overlay so that one that throws leaves no trace. */
interface Edit {
  void applyTo(Disk overlay) throws IOException;
}
