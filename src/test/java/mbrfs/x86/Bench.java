package mbrfs.x86;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mbrfs.testing.Nasm;

/** A bare processor that runs the cases of {@code system.asm}, and is reset by a triple fault. */
final class Bench implements Ports, Cpu.Listener {
  static final int EXEMPT_PORT = 0xe2;

  private static final int LOAD_ADDRESS = 0x7c00;
  private static final int DISK_VECTOR = 0x13 * 4;
  private static final int RETURN_STUB = 0x500;
  private static final int IRET = 0xcf;
  private static final int LONG_EXIT = 0x600;
  private static final int LONG_RIP = 0x608;
  private static final int LONG_CS = 0x610;
  private static final int DEBUG_PORT = 0xe9;
  private static final long BUDGET = 20_000_000;

  /** Ends {@link Executor#run} where the bench has changed the processor's state. */
  private static final class Restart extends RuntimeException {}

  final List<Fault> shutdowns = new ArrayList<>();
  final List<String> shutdownSites = new ArrayList<>();
  final List<Boolean> pagingSwitches = new ArrayList<>();
  final List<Integer> entered = new ArrayList<>();
  final List<Integer> portsRead = new ArrayList<>();
  final Memory memory = new Memory(null);
  Cpu cpu;

  private final StringBuilder output = new StringBuilder();

  Bench(byte[] program) {
    memory.load(LOAD_ADDRESS, program);
    memory.write(DISK_VECTOR, 4, RETURN_STUB);
    memory.write(RETURN_STUB, 1, IRET);
    cpu = new Cpu(memory, this, this);
    cpu.setEip(LOAD_ADDRESS);
  }

  /** The lines of a case may also be parted by semicolons. One that reaches its end raises #UD. */
  static byte[] assemble(Path directory, String prologue, List<String> cases) throws IOException {
    StringBuilder body = new StringBuilder();
    for (int i = 0; i < cases.size(); i++) {
      body.append("bits 32\ncase%d:\n%s\nud2\n".formatted(i, cases.get(i).replace(';', '\n')));
    }
    body.append(
        IntStream.range(0, cases.size())
            .mapToObj(i -> "dd case" + i + "\n")
            .collect(Collectors.joining("", "cases:\n", "dd finish\n")));
    return Nasm.assemble(directory, prologue + Nasm.source("system.asm").replace("; CASES", body));
  }

  /** What each case printed, from all that was printed. */
  static List<String> records(String output) {
    assertThat(output).endsWith("|end\n");
    List<String> parts = List.of(output.split("\\|"));
    return parts.subList(1, parts.size() - 1);
  }

  List<String> run() {
    while (!cpu.isHalted() && cpu.instructions() < BUDGET) {
      try {
        cpu.executor.run(BUDGET);
      } catch (Restart restart) {
        cpu.executor.pause();
      }
    }
    return records(output.toString());
  }

  @Override
  public int in(int port, int size) {
    portsRead.add(port);
    return Reg.mask(size);
  }

  @Override
  public void out(int port, int size, int value) {
    if (port == DEBUG_PORT) {
      output.append((char) value);
    }
  }

  @Override
  public boolean isExempt(int port) {
    return port == EXEMPT_PORT;
  }

  @Override
  public long timeStamp() {
    return 0;
  }

  @Override
  public void entering(int physical) {
    entered.add(physical);
  }

  @Override
  public void pagingEnabled(boolean longMode) {
    pagingSwitches.add(longMode);
  }

  /** Does what the frame's few 64-bit instructions do. */
  @Override
  public void longModeEntered(long address, int physical) {
    memory.write(LONG_RIP, 4, (int) address);
    memory.write(LONG_RIP + 4, 4, (int) (address >> 32));
    memory.write(LONG_CS, 2, cpu.cs.selector());
    int selector = memory.peek(LONG_EXIT + 4, 2);
    new Destination(selector, Descriptor.flat(true, 0), memory.peek(LONG_EXIT, 4), 0).load(cpu);
    cpu.eipUpperHalf = 0;
    throw new Restart();
  }

  @Override
  public void shutDown(Fault cause) {
    shutdowns.add(cause);
    shutdownSites.add(cpu.executor.faultSite().text());
    memory.code().clear();
    cpu = new Cpu(memory, this, this);
    cpu.setEip(LOAD_ADDRESS);
    throw new Restart();
  }
}
