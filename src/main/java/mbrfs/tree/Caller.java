package mbrfs.tree;

/** Whoever asked for the operation that the current thread is carrying out. */
public interface Caller {
  /** The mount-free commands. */
  Caller COMMAND =
      new Caller() {
        @Override
        public long pid() {
          return 0;
        }

        @Override
        public String program() {
          return "mbrfs";
        }

        @Override
        public boolean hasGivenUp() {
          return false;
        }
      };

  long pid();

  /** The name of its program, or empty. Only for quirks that nothing else gives away. */
  String program();

  /** Whether it was interrupted, as by Ctrl-C, and no longer wants the answer. */
  boolean hasGivenUp();
}
