package mbrfs.tree;

/** Where a text takes effect for good. */
interface FinalTarget extends TextTarget {
  @Override
  default void undo() {}

  @Override
  default void settle() {}
}
