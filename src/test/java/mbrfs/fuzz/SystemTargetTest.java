package mbrfs.fuzz;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SystemTargetTest {
  private static final List<String> WORDS =
      List.of(
          ("\n"
               + "|\n"
               + "|\n"
               + "| | |;|{|}|'|\"|\\|$|${root}|$prefix|(|)|/|/k|..|,|=|#|\033|if |then |else"
               + " |fi|menuentry a {|function f {|f|linux |initrd |source |configfile |search |-s"
               + " |-u |set root=|hd0,1|root=|PARTUUID=|a1b2c3d4-|02|/PARTNROFF=|LABEL=|label"
               + " |kernel |append |include |default |options |initramfs"
               + " |os_prefix=|[all]|grub/grub.cfg")
              .split("\\|", -1));
  private static final List<String> MAGICS =
      List.of("MZ", "070701", "\037\213\010", "\3757zXZ\0", "(\265/\375", "\2!L\30", "\177ELF\2\1");

  @Test
  void anyConfigurationAndAnyKernelCanBeJudged() throws IOException {
    Random random = new Random(1);
    for (int round = 0; round < 400; round++) {
      StringBuilder input = new StringBuilder();
      random.ints(random.nextInt(16), 0, WORDS.size()).forEach(i -> input.append(WORDS.get(i)));
      input.append('\0').append(MAGICS.get(round % MAGICS.size()));
      random.ints(random.nextInt(200), -256, 256).forEach(c -> input.append((char) Math.max(0, c)));
      SystemTarget.fuzzerTestOneInput(input.toString().getBytes(StandardCharsets.ISO_8859_1));
    }
  }
}
