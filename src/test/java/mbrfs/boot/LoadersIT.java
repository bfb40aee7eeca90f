package mbrfs.boot;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import mbrfs.testing.Nasm;
import mbrfs.testing.Shell;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** GRUB and SYSLINUX, installed through a mount and followed to their kernels. */
class LoadersIT {
  private static final String INSTALL =
      "'" + Shell.PROJECT.resolve("src/test/resources/boot/install-loader") + "' ";
  private static final String GRUB_MENU =
      """
      set timeout=30
      menuentry linux { linux /memtest console=ttyS0 a=b; initrd /initrd; }
      menuentry linux16 { linux16 /memtest sixteen; }
      menuentry multiboot { multiboot /multiboot one two; module /initrd first; }
      menuentry multiboot2 { multiboot2 /multiboot three; module2 /initrd second; }
      menuentry chain { set root=hd0,2; chainloader +1; }
      """;

  @RegisterExtension final Workspace work = new Workspace();

  private void install(String loader, String file, String configuration) throws IOException {
    work.ok(
        """
        mbrfs create disk.img --size 64M && mbrfs mount disk.img mnt
        printf '%s\\n' '2048,40M,83,*' ,,c >mnt/table
        mkdir -p files/grub
        cp /boot/memtest86+x64.bin files/memtest
        head -c 300000 /dev/zero | tr '\\0' x >files/initrd
        """);
    Files.write(
        work.path("files/multiboot"), Nasm.assemble(work.path(""), Nasm.source("multiboot.asm")));
    Files.write(work.path("record"), Guest.sector(work.path(""), "setup; say 'second system'"));
    Files.writeString(work.path("files").resolve(file), configuration);
    work.ok("cp record mnt/part2; " + INSTALL + loader + " mnt/bootstrap.bin mnt/part1 files");
  }

  private void installGrub(String configuration) throws IOException {
    install("grub", "grub/grub.cfg", configuration);
    // A partition over the gap behind the MBR, for as long as it takes to fill that.
    work.ok(
        "echo 1 >mnt/part3.start; echo 2047 >mnt/part3.sectors; cp core.img mnt/part3; echo 0"
            + " >mnt/part3.sectors");
  }

  @SuppressWarnings("unchecked")
  private Map<String, Object> kernel(String options) throws IOException {
    Map<String, Object> report =
        JSON.std.mapFrom(
            work.ok("echo '" + options + "' >mnt/emulate-boot; cat mnt/boot/report.json"));
    assertThat(report).containsEntry("outcome", "kernel").containsEntry("verdict", "pass");
    return (Map<String, Object>) report.get("kernel");
  }

  @Test
  void grubReachesEachEntryOfItsMenu() throws IOException {
    installGrub(GRUB_MENU);

    assertThat(kernel("run"))
        .containsEntry("commandLine", "BOOT_IMAGE=/memtest console=ttyS0 a=b")
        .containsEntry("entry", 0x100000)
        .containsEntry("initrdBytes", 300_000);
    assertThat(work.ok("cat mnt/emulate-boot"))
        .contains("Linux 32-bit boot protocol", "Memtest86+ v")
        .containsPattern("in 3\\d seconds of the guest's time");
    assertThat(kernel("keys=<down><enter>"))
        .containsEntry("commandLine", "BOOT_IMAGE=/memtest sixteen");
    assertThat(kernel("keys=<down><down><enter>"))
        .containsEntry("protocol", "Multiboot 1")
        .containsEntry("entry", 0x100100)
        .containsEntry("commandLine", "one two")
        .containsEntry("modules", List.of(Map.of("bytes", 300_000, "commandLine", "first")));
    assertThat(kernel("keys=<end><up><enter>"))
        .containsEntry("protocol", "Multiboot 2")
        .containsEntry("entry", 0x100100)
        .containsEntry("commandLine", "three")
        .containsEntry("modules", List.of(Map.of("bytes", 300_000, "commandLine", "second")));
    assertThat(
            work.ok(
                "echo 'keys=<end><enter> until=handoff' >mnt/emulate-boot; cat mnt/emulate-boot"))
        .contains("The boot record of partition 2", "Outcome: handoff")
        .doesNotContain("Hazard: handoff");
  }

  @Test
  void grubsMenuLooksAsInQemu() throws Exception {
    installGrub(GRUB_MENU.replace("=30", "=-1"));
    work.ok("mbrfs unmount mnt");

    assertThat(new Guest(work.path("disk.img")).runBesideQemu(List.of("down")).screen())
        .contains("│*linux16");
  }

  @Test
  void grubsErrorShowsWhenTheKernelIsGone() throws IOException {
    installGrub(GRUB_MENU);
    work.ok("debugfs -w -R 'rm memtest' mnt/part1");

    assertThat(work.ok("cat mnt/boot/screen")).contains("error: file `/memtest' not found.");
    assertThat(work.ok("cat mnt/boot/verdict")).isEqualTo("undecided");
  }

  @Test
  void aGraphicsTerminalDoesNotStandInTheWay() throws IOException {
    installGrub(
        """
        if loadfont /unicode.pf2; then insmod all_video; insmod gfxterm; terminal_output gfxterm; fi
        set timeout=1
        menuentry linux { set gfxpayload=keep; linux /memtest graphical; }
        """);
    work.ok("debugfs -w -R 'write /usr/share/grub/unicode.pf2 unicode.pf2' mnt/part1");

    assertThat(kernel("run")).containsEntry("commandLine", "BOOT_IMAGE=/memtest graphical");
    assertThat(work.ok("cat mnt/emulate-boot")).contains("graphics mode");
  }

  @Test
  void grubTalksOverTheSerialPort() throws IOException {
    installGrub("serial; terminal_input serial; terminal_output serial\n" + GRUB_MENU);

    assertThat(kernel("keys=<down><enter>"))
        .containsEntry("commandLine", "BOOT_IMAGE=/memtest sixteen");
    assertThat(work.ok("cat mnt/boot/serial")).contains("GNU GRUB");
  }

  @Test
  void syslinuxReachesEachEntryOfItsMenu() throws IOException {
    install(
        "syslinux",
        "syslinux.cfg",
        """
        UI vesamenu.c32
        TIMEOUT 300
        LABEL linux
          LINUX memtest
          APPEND initrd=initrd x=y
        LABEL multiboot
          COM32 mboot.c32
          APPEND multiboot one --- initrd first
        LABEL chain
          COM32 chain.c32
          APPEND boot 2
        """);
    assertThat(kernel("keys=<enter>"))
        .containsEntry("commandLine", "BOOT_IMAGE=memtest initrd=initrd x=y")
        .containsEntry("initrdBytes", 300_000);

    work.ok(
        "sed -i s/vesamenu/menu/ files/syslinux.cfg; mcopy -o -i mnt/part1 files/syslinux.cfg ::");
    assertThat(kernel("run").get("protocol")).asString().startsWith("Linux 16-bit");
    assertThat(kernel("keys=<down><enter>"))
        .containsEntry("protocol", "Multiboot 1")
        .containsEntry("commandLine", "multiboot one");
    assertThat(work.ok("echo 'keys=<end><enter>' >mnt/emulate-boot; cat mnt/boot/screen"))
        .endsWith("second system");
  }

  @Test
  void aKernelThatIsCutShortIsAFault() throws IOException {
    install("syslinux", "syslinux.cfg", "DEFAULT linux\nLABEL linux\nLINUX memtest\n");
    for (String size : List.of("48000", "-3000")) {
      work.ok("head -c " + size + " files/memtest >cut; mcopy -o -i mnt/part1 cut ::memtest");

      assertThat(work.ok("cat mnt/boot/verdict mnt/emulate-boot"))
          .startsWith("fail")
          .contains("missing");
    }
  }

  @Test
  void grubsKernelsAreJudgedAlikePackedOrNot() throws IOException {
    installGrub(
        """
        insmod gzio
        set timeout=30
        menuentry packed { linux /memtest.gz; }
        menuentry multiboot { multiboot /multiboot.gz; }
        menuentry cut { linux /cut; }
        """);
    work.ok(
        """
        gzip -c files/memtest >memtest.gz; gzip -c files/multiboot >multiboot.gz
        head -c 48000 /boot/memtest86+ia32.bin >cut
        for file in memtest.gz multiboot.gz cut; do debugfs -w -R "write $file $file" mnt/part1; done
        """);

    assertThat(kernel("keys=<enter>").get("protocol")).asString().startsWith("Linux");
    assertThat(kernel("keys=<down><enter>")).containsEntry("protocol", "Multiboot 1");
    assertThat(work.ok("echo 'keys=<end><enter>' >mnt/emulate-boot; cat mnt/boot/outcome"))
        .isEqualTo("fault");
  }

  @Test
  void aMenuWithoutItsKernelIsSeenToRepeat() throws IOException {
    install("syslinux", "syslinux.cfg", "UI menu.c32\nTIMEOUT 20\nLABEL linux\nLINUX gone\n");

    assertThat(work.ok("cat mnt/emulate-boot")).contains("waiting-for-key", "repeats");
  }

  @Test
  void syslinuxsErrorShowsWhenTheKernelIsGone() throws IOException {
    install("syslinux", "syslinux.cfg", "DEFAULT linux\nLABEL linux\nLINUX memtest\n");
    assertThat(work.run("mbrfs boot disk.img").status()).isZero();

    work.ok("mdel -i mnt/part1 ::memtest");

    assertThat(work.ok("cat mnt/boot/screen")).contains("Loading memtest... failed: No such file");
    assertThat(work.run("mbrfs boot disk.img").status()).isEqualTo(3);
  }
}
