package mbrfs.x86;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.jr.ob.JSON;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Single instructions as Daniel Balsom recorded them from an 80286, for SingleStepTests. */
@EnabledIfSystemProperty(named = "mbrfs.cpuVectors", matches = ".+")
class RecordedVectorsTest implements Ports, Cpu.Listener {
  @Test
  void everyVectorPasses() throws IOException {
    Path file = Path.of(System.getProperty("mbrfs.cpuVectors"), "real-mode.jsonl.gz");
    List<String> failures = new ArrayList<>();
    int count = 0;
    try (BufferedReader lines =
        new BufferedReader(
            new InputStreamReader(
                new GZIPInputStream(Files.newInputStream(file)), StandardCharsets.UTF_8))) {
      for (String line = lines.readLine(); line != null; line = lines.readLine(), count++) {
        Map<String, Object> vector = JSON.std.mapFrom(line);
        List<String> wrong = run(vector);
        if (!wrong.isEmpty()) {
          failures.add(vector.get("name") + " (" + vector.get("bytes") + "): " + wrong);
        }
      }
    }
    assertThat(count).isGreaterThan(10_000);
    assertThat(failures).isEmpty();
  }

  private List<String> run(Map<String, Object> vector) {
    Cpu cpu = new Cpu(new Memory(null), this, this);
    Map<String, Integer> registers = registers(vector, "initial");
    registers.forEach((name, value) -> set(cpu, name, value));
    Map<Integer, Integer> ram = ram(vector, "initial");
    ram.forEach((address, value) -> cpu.memory.write(address, 1, value));

    cpu.executor.run(100_000);

    List<String> wrong = new ArrayList<>();
    registers.putAll(registers(vector, "final"));
    registers.forEach(
        (name, value) -> {
          int mask = name.equals("flags") ? (Integer) vector.get("flagsMask") : 0xffff;
          if (((get(cpu, name) ^ value) & mask) != 0) {
            wrong.add("%s is %x, not %x".formatted(name, get(cpu, name), value));
          }
        });
    ram.putAll(ram(vector, "final"));
    ram.forEach(
        (address, value) -> {
          if (cpu.memory.peek(address, 1) != value) {
            wrong.add("[%x] is not %x".formatted(address, value));
          }
        });
    return wrong;
  }

  private static void set(Cpu cpu, String name, int value) {
    switch (name) {
      case "ip" -> cpu.setEip(value);
      case "flags" -> cpu.flags.set(value);
      case "cs", "ds", "es", "ss" ->
          Seg.valueOf(name.toUpperCase(Locale.ROOT)).in(cpu).loadReal(value);
      default -> cpu.set(Reg.valueOf(name.toUpperCase(Locale.ROOT)), value);
    }
  }

  private static int get(Cpu cpu, String name) {
    return switch (name) {
      case "ip" -> cpu.eip();
      case "flags" -> cpu.flags.get();
      case "cs", "ds", "es", "ss" -> Seg.valueOf(name.toUpperCase(Locale.ROOT)).in(cpu).selector();
      default -> cpu.get(Reg.valueOf(name.toUpperCase(Locale.ROOT)));
    };
  }

  @SuppressWarnings("unchecked")
  private static Map<String, Integer> registers(Map<String, Object> vector, String when) {
    return new HashMap<>(((Map<String, Map<String, Integer>>) vector.get(when)).get("regs"));
  }

  @SuppressWarnings("unchecked")
  private static Map<Integer, Integer> ram(Map<String, Object> vector, String when) {
    Map<Integer, Integer> ram = new HashMap<>();
    ((Map<String, List<List<Integer>>>) vector.get(when))
        .get("ram")
        .forEach(pair -> ram.put(pair.get(0), pair.get(1)));
    return ram;
  }

  @Override
  public int in(int port, int size) {
    throw new AssertionError("no vector uses a port");
  }

  @Override
  public void out(int port, int size, int value) {
    in(port, size);
  }

  @Override
  public long timeStamp() {
    return 0;
  }

  @Override
  public void entering(int physical) {}

  @Override
  public void pagingEnabled(boolean longMode) {
    throw new AssertionError("no vector enables paging");
  }

  @Override
  public void shutDown(Fault cause) {
    throw cause;
  }
}
