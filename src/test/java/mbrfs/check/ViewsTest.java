package mbrfs.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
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
              part5     12288   20479     4 MiB  0x83 Linux       data   90ab12cd-05
              part6 *   22528   30719     4 MiB  0x07 NTFS/exFAT  data   90ab12cd-06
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

  @ParameterizedTest
  @CsvSource({
    "fa33c08ed0bc007c8bf45007501ffbfcbf0006b90001f2a5ea1d060000, DOS",
    "33c08ed0bc007cfb5007501ffcbe1b7cbf1b065057b9e501f3a4cb, Windows",
    "33c08ed0bc007c8ec08ed8be007cbf0006b90002fcf3a450681c06cb, Windows",
    "fc31c08ec08ed88ed0bc007cbe1a7cbf1a06b9e601f3a4e9008a, FreeBSD",
    "33c08ed0bc007c, unknown",
    "fa31c0, unknown"
  })
  void messagesThatManyShareProveNothing(String start, String owner) throws IOException {
    String messages = "Invalid partition table\0Operating system load error.\0No GRUB here";
    ByteBuffer sector = ByteBuffer.allocate(512).put(HexFormat.of().parseHex(start));
    sector.put(200, messages.getBytes(StandardCharsets.US_ASCII));
    assertThat(Layout.of(new MemoryDisk(sector.array()))).contains("Boot code:  " + owner + "\n");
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
