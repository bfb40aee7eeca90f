package mbrfs.mounted;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GapIT {
  private static final String LOADER =
      "seq 9000 > code; mkimage -T sunxi_egon -A arm -d code spl; cp disk.img twin.img\n";

  @RegisterExtension final Workspace w = new Workspace();

  @Test
  void aVendorsLineWorksUnchanged() {
    w.mount("primary");
    w.ok(
        LOADER
            + """
            dd if=code of=mnt/gap bs=442 count=1 conv=fsync 2>/dev/null && exit 1
            for line in 'if=code bs=1K seek=512' 'if=spl bs=1024 seek=8' 'if=code bs=440 count=1'; do
              dd $line of=mnt/gap; dd $line of=twin.img conv=notrunc
            done
            : > mnt/gap; cmp disk.img twin.img; cmp mnt/gap <(head -c 1M twin.img)
            """);
    long last = 16 + Long.parseLong(w.ok("echo $((($(stat -c %s code) + 96 - 1) / 512))"));
    assertThat(w.ok("cat mnt/layout"))
        .containsPattern("\\(data\\) +16 +" + last + " .* Allwinner loader")
        .containsPattern("\\(data\\) +1024 +1109 +43 KiB\n");
  }

  @Test
  void itReachesNoTableAndNoPartition() throws IOException {
    w.mount("primary");
    w.ok(LOADER);
    assertThat(w.failsHarmlessly("dd if=code of=mnt/gap")).contains("not permitted");
    assertThat(w.failsHarmlessly("fallocate -p -l 4096 mnt/gap")).contains("not permitted");
    assertThat(w.failsHarmlessly("dd if=code of=mnt/gap seek=2048")).contains("No space");
    assertThat(w.fails("dd if=code of=mnt/gap bs=64K seek=1040000B")).contains("No space");
    w.ok("cmp -i 1M disk.img twin.img");

    // The table may change while the file is open.
    w.ok("exec 3<>mnt/gap; echo 64 > mnt/part1.start; ! dd if=code seek=64 >&3");
    w.ok("cmp -i 32K -n 64K disk.img twin.img");
  }

  @Test
  void aGptAndALoaderSpareEachOther() throws IOException {
    w.mount("gpt");
    w.ok(LOADER);
    String install = "dd if=spl of=mnt/gap bs=1024 seek=8";
    assertThat(w.failsHarmlessly(install)).contains("not permitted");
    assertThat(w.lastError()).contains("table-length: 56");

    w.ok("echo table-length: 56 >> mnt/table; " + install + "; echo root > mnt/gpt2.name");
    assertThat(w.failsHarmlessly("sed -i 's/length: 56/length: 128/' mnt/table")).isNotEmpty();
    assertThat(w.lastError()).contains("Allwinner loader at sector 16");
    w.ok("cmp -i 8K:0 -n $(stat -c %s spl) disk.img spl");
    assertThat(w.ok("sfdisk -V disk.img 2>&1")).contains("No errors").doesNotContain("corrupt");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Rockchip loader   | mkimage -T rksd -n rk3399 -d code loader
          Rockchip loader   | mkimage -T rksd -n rk3568 -d code loader
          i.MX loader       | printf 'IMAGE_VERSION 2\\nBOOT_FROM sd\\n' > c; mkimage -T imximage -n c -e 0x17800000 -d code loader
          TI loader (MLO)   | mkimage -T omapimage -a 0x402f0400 -d code loader
          STM32 loader      | mkimage -T stm32image -a 0x2ffc2500 -e 0x2ffc2500 -d code loader
          MediaTek loader   | mkimage -T mtk_image -n media=sdmmc -a 0x201000 -d code loader
          Xilinx boot image | mkimage -T zynqimage -d code loader
          U-Boot image      | mkimage -A arm -T firmware -C none -d code loader
          GRUB core image   | grub-mkimage -O i386-pc -p /grub -o loader biosdisk
          """)
  void layoutNamesLoaders(String name, String make) {
    w.image("primary");
    w.ok("seq 5000 > code; " + make + "; dd if=loader of=disk.img seek=64 conv=notrunc");
    assertThat(w.ok("mbrfs cat disk.img layout | grep -E '^.data. +64 '")).endsWith(name);
  }

  @Test
  void layoutFindsDataFarBehindThePartitions() {
    w.image("primary");
    assertThat(w.ok("mbrfs cat disk.img layout")).doesNotContain("(data)", "#", "not read");
    w.ok("truncate -s 1T disk.img; echo x | dd of=disk.img seek=2000000000 conv=notrunc");
    assertThat(w.ok("mbrfs cat disk.img layout"))
        .containsPattern("\\(data\\) +2000000000 +2000000000 ");
  }
}
