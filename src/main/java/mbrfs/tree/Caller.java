package mbrfs.tree;

/** Whoever asked for the operation that the current thread is carrying out. */
public interface Caller {
  /** The mount-free commands. */
  Caller COMMAND =
      new Caller() {
        @Override
        public long pid() {
          return UNKNOWN;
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

  /** Stands for any thread or process outside our PID namespace. */
  long UNKNOWN = 0;

  /** The id of its thread. */
  long pid();

  /** The same for all threads of a process, and different for a later one with the same id. */
  default long process() {
    return pid();
  }

  /** The name of its program, or empty. It may decide a refusal, but never what is written. */
  String program();

  /** Whether it may write a file that is marked read-only, as root and the commands may. */
  default boolean overridesPermissions() {
    return true;
  }

  /** Whether it was interrupted, as by Ctrl-C, and no longer wants the answer. */
  boolean hasGivenUp();
}
