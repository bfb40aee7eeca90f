package mbrfs.tree;

import java.io.IOException;

/** A piece of work that its receiver runs at the right moment. */
interface Step {
  void run() throws IOException;
}
