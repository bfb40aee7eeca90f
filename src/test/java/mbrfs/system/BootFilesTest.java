package mbrfs.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BootFilesTest {
  private static final String EFI =
      "mkdir -p boot/EFI/BOOT; E=/boot/memtest86+x64.efi; B=boot/EFI/BOOT; L=$B/BOOTX64.EFI\n";

  @RegisterExtension final Workspace w = new Workspace();
  private final Card card = new Card(w);

  @Test
  void onlyTheKernelsOwnInitrdIsOffered() throws IOException {
    card.write("root/boot/grub/grub.cfg", "linux /vmlinuz; initrd /boot/initrd.img-6.1")
        .build(
            Card.MBR,
            "kernel root/boot/vmlinuz-6.2; ln -s boot/vmlinuz-6.2 root/vmlinuz;"
                + " initrd root/boot/initrd.img-6.2.1");
    assertThat(card.warns("make it for vmlinuz-6.2")).doesNotContain("6.2.1");
    card.build(Card.MBR, "initrd root/boot/initramfs-6.2.img").warns("has: initramfs-6.2.img");
  }

  @Test
  void aDanglingLinkIsToldByItsTarget() throws IOException {
    card.write("root/boot/grub/grub.cfg", "linux /vmlinuz")
        .build(Card.MBR, "kernel root/boot/vmlinuz-6.2; ln -s boot/vmlinuz-6.1 root/vmlinuz")
        .warns("kernel /vmlinuz in part2", "link to /boot/vmlinuz-6.1,", "has: vmlinuz-6.2");
  }

  @ParameterizedTest
  @CsvSource({
    "touch $L, is empty",
    "echo text >$L, is no EFI program",
    "head -c 100 $E >$L, is no EFI program",
    "head -c 99999 /dev/zero >$L, is no EFI program",
    "head -c -4000 $E >$L, is cut short",
    "mkdir $L, is a folder",
    "cp /boot/memtest86+ia32.efi $L, is for IA32",
    "touch $L; cp /boot/memtest86+ia32.efi $B/BOOTIA32.EFI, is empty"
  })
  void theDefaultLoaderMustBeAnEfiProgram(String script, String words) throws IOException {
    card.build(Card.GPT, EFI + script).warns("esp-no-loader", "BOOTX64.EFI", words);
  }

  @Test
  void aShimNeedsWhatItStarts() throws IOException {
    String shim =
        "{ cat $E; echo 'UEFI SHIM'; printf %s '\\grubx64.efi' | iconv -t UTF-16LE; } >$L";
    card.build(Card.GPT, EFI + shim).warns("esp-no-loader", "shim", "grubx64.efi");
    card.build(Card.GPT, EFI + "touch $B/grubx64.efi").warns("grubx64.efi", "is empty");
    card.build(Card.GPT, EFI + "cp $E $B/grubx64.efi").isHealthy();
    card.build(Card.GPT, EFI + "mv $B/grubx64.efi $B/fbx64.efi").isHealthy();
  }

  @Test
  void aRaspberryPiNeedsAKernelAndOneLine() throws IOException {
    card.write("boot/cmdline.txt", "root=PARTUUID=a1b2c3d4-02")
        .write("boot/config.txt", "arm_64bit=1")
        .build(Card.MBR, "touch boot/start4.elf")
        .warns("boot-file-missing", "no kernel");
    card.put("config.txt", "armstub=RPI_EFI.fd").isHealthy();
    card.put("config.txt", "").put("kernel_2712.img", "code").isHealthy();
    card.put("cmdline.txt", "console=tty1\nroot=PARTUUID=a1b2c3d4-02")
        .warns("root-missing", "first line");
    card.put("cmdline.txt", "console=tty1\n# root=PARTUUID=a1b2c3d4-02").isHealthy();
  }
}
