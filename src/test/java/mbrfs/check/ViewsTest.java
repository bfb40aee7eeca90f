package mbrfs.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Pattern;
import mbrfs.boot.Bootstrap;
import mbrfs.disk.Image;
import mbrfs.testing.Images;
import mbrfs.testing.MemoryDisk;
import mbrfs.testing.Shell;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code layout} and {@code bootstrap.lst}. */
class ViewsTest {
  @TempDir Path directory;

  private Image image(String name) throws IOException {
    return Image.openReadOnly(Images.make(directory, name), 512);
  }

  @Test
  void layoutDrawsToScaleAndNamesTheGaps() throws IOException {
    try (Image image = image("logical")) {
      assertThat(Layout.of(image))
          .isEqualTo(
              """
              Disk:       64 MiB, 131072 sectors of 512 bytes
              Table:      MBR, id 0x90ab12cd
              Boot code:  SYSLINUX

              [.1====-5====-6====-7====----------------------------------------............]

              File      Start     End      Size  Type             Holds  PARTUUID
              part1      2048   10239     4 MiB  0x83 Linux              90ab12cd-01
              part2     10240  110239  48.8 MiB  0x05 Extended           90ab12cd-02
              part5     12288   20479     4 MiB  0x83 Linux              90ab12cd-05
              part6 *   22528   30719     4 MiB  0x07 NTFS/exFAT         90ab12cd-06
              part7     32768   40959     4 MiB  0x82 Linux swap         90ab12cd-07
              (free)    40960  110239  33.8 MiB
              (free)   110240  131071  10.2 MiB
              """);
    }
  }

  @Test
  void aLabelCannotReachTheTerminal() throws IOException {
    try (Image image = image("primary")) {
      new Shell(directory).ok("mkfs.ext2 -F -L $'\\e[2Jx' -E offset=1048576 primary.img 1M");
      assertThat(Layout.of(image)).contains("ext2 \"\\x1b[2Jx\"").doesNotContain("\033");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "primary, SYSLINUX, Multiple active partitions.",
    "altmbr, SYSLINUX (altmbr), Missing operating system.",
    "gpt, SYSLINUX, Disk error",
    "grub, GRUB, Hard Disk",
    "install-mbr, Debian's mbr, MBR ",
    "superfloppy, unknown, This is not a bootable disk."
  })
  void messagesAreStringsAndTheCodeBehindARelocationIsFound(String name, String owner, String text)
      throws IOException {
    try (Image image = image(name)) {
      assertThat(Listing.of(image))
          .startsWith("; Boot code: " + owner + ".")
          .containsPattern("db \"[^\"]*" + Pattern.quote(text))
          .contains("int 0x10");
    }
  }

  @Test
  void ourOwnCodeIsKnown() throws IOException {
    for (Bootstrap bootstrap : Bootstrap.values()) {
      MemoryDisk disk = new MemoryDisk(Arrays.copyOf(bootstrap.code(), 512));
      assertThat(Listing.of(disk)).startsWith("; Boot code: mbrfs.").contains("int 0x13");
    }
  }

  @Test
  void aRelocationByPushAndReturnIsFollowed() throws IOException {
    Files.writeString(
        directory.resolve("a.asm"),
        """
        org 0x600
            xor ax, ax
            mov di, moved
            push ax
            push di
            rep movsb
            retf
            db "Invalid partition table", 0
        moved:
            int 0x18
        """);
    new Shell(directory).ok("nasm -o a.bin a.asm; truncate -s 512 a.bin");
    assertThat(Listing.of(new MemoryDisk(Files.readAllBytes(directory.resolve("a.bin")))))
        .contains("db \"Invalid partition table\"", "int 0x18");
  }
}
