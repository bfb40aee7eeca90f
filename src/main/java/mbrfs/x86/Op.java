package mbrfs.x86;

/** What one decoded instruction does. Its operands were worked out when it was decoded. */
@FunctionalInterface
interface Op {
  void run(Cpu cpu);
}
