package mbrfs.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RootTest {
  @RegisterExtension final Workspace w = new Workspace();
  private final Card card = new Card(w);

  private String blkid(String tag, int megabytes) {
    return w.ok("blkid -p -o value -s %s -O %d disk.img".formatted(tag, megabytes << 20));
  }

  private Card root(String value) throws IOException {
    return card.put("cmdline.txt", "console=tty1 root=" + value + " rootwait");
  }

  private static String advised(String warning) {
    return warning.replaceFirst(".*change it to (\\S+),.*", "$1");
  }

  @Test
  void theOldDiskIdMendsAllThatNameIt() throws IOException {
    card.write("boot/cmdline.txt", "root=PARTUUID=00c0ffee-02")
        .write(
            "root/etc/fstab",
            "PARTUUID=00c0ffee-01 /boot/firmware vfat defaults\n"
                + "PARTUUID=00c0ffee-02 / ext4 defaults")
        .build(Card.MBR, "");
    assertThat(card.warnings()).hasSize(3).allMatch(w -> w.contains("write 00c0ffee to disk-id"));
    w.ok("sfdisk -q --no-tell-kernel --disk-id disk.img 0x00c0ffee");
    card.isHealthy();
  }

  @Test
  void theDiskIdIsLeftAloneWhereAnotherFileNeedsIt() throws IOException {
    card.write("root/etc/fstab", "PARTUUID=a1b2c3d4-02 / ext4 defaults").build(Card.MBR, "");
    String warning = root("PARTUUID=00c0ffee-02").warns("/cmdline.txt in part1", "00c0ffee-02");
    assertThat(warning).doesNotContain("disk-id");
    root(advised(warning)).isHealthy();
  }

  @Test
  void whatBlkidCallsAPartitionIsFoundAndNothingElse() throws IOException {
    card.write("boot/config.txt", "initramfs initrd.gz followkernel")
        .build(
            Card.GPT,
            "kernel boot/kernel8.img; initrd boot/initrd.gz; mkdir root/etc; touch root/etc/fstab");
    String partUuid = w.ok("partx -g -o UUID -n 2 disk.img");
    String first = w.ok("partx -g -o UUID -n 1 disk.img");
    for (String good :
        List.of(
            "UUID=" + blkid("UUID", 5),
            "LABEL=" + blkid("LABEL", 5),
            "/dev/disk/by-uuid/" + blkid("UUID", 5),
            "PARTUUID=" + partUuid.toUpperCase(Locale.ROOT),
            "PARTUUID=" + first + "/PARTNROFF=1",
            "\"PARTLABEL=my root\"",
            "/dev/disk/by-partlabel/my\\x20root",
            "LABEL=gone root=LABEL=rootfs -- root=LABEL=gone",
            "/dev/mmcblk0p2",
            "/dev/sda9",
            "/dev/nfs",
            "/dev/mapper/root",
            "PARTUUID=%U/PARTNROFF=1")) {
      assertThat(root(good).warnings()).as(good).isEmpty();
    }
    for (String bad :
        List.of(
            "UUID=" + Card.OTHER_UUID,
            "LABEL=ROOTFS",
            "PARTLABEL=root",
            "PARTUUID=" + Card.ROOT_UUID,
            "PARTUUID=a1b2c3d4-02",
            "PARTUUID=" + partUuid + "/PARTNROFF=2",
            "/dev/disk/by-label/gone",
            "/dev/mmcblk0p7")) {
      root(advised(root(bad).warns("root-missing", "root=" + bad, "which is gpt2"))).isHealthy();
    }
  }

  @Test
  void rootfstypeMustFitTheRoot() throws IOException {
    card.build(Card.MBR, "kernel boot/kernel8.img; system root");
    String line = "root=PARTUUID=a1b2c3d4-02 rootfstype=";
    for (String good : new String[] {"ext4", "ext2", "f2fs,ext4", "f2fs rootfstype=ext4"}) {
      card.put("cmdline.txt", line + good).isHealthy();
    }
    card.put("cmdline.txt", line + "f2fs").warns("rootfstype=f2fs", "to rootfstype=ext4");
  }

  @Test
  void aUuidNeedsAnInitrd() throws IOException {
    card.build(Card.MBR, "kernel boot/kernel8.img");
    String warning = root("UUID=" + Card.ROOT_UUID).warns("root-missing", "only an initrd");
    assertThat(advised(warning)).isEqualTo("PARTUUID=" + w.ok("partx -g -o UUID -n 2 disk.img"));
    card.put("config.txt", "#initramfs x\nauto_initramfs=1").warns("only an initrd");
    card.put("config.txt", "[pi4]\ninitramfs only-there").isHealthy();
    card.put("config.txt", "kernel=u-boot.bin").put("u-boot.bin", "code").isHealthy();
    card.put("more.txt", "auto_initramfs=1").put("config.txt", "include more.txt");
    card.put("initramfs8", "data").isHealthy();
    card.put("config.txt", "auto_initramfs=1\n[pi3]\nauto_initramfs=0").isHealthy();
    card.put("config.txt", "auto_initramfs=1\nauto_initramfs=0").warns("only an initrd");
  }

  @Test
  void aKernelMayHaveItsInitrdBuiltIn() throws IOException {
    card.write("boot/syslinux.cfg", "DEFAULT vmlinuz-6.1 root=LABEL=rootfs")
        .build(Card.MBR, "kernel boot/vmlinuz-6.1");
    card.put("config-6.1", "CONFIG_INITRAMFS_SOURCE=\"\"").warns("only an initrd");
    card.put("config-6.1", "CONFIG_INITRAMFS_SOURCE=\"rootfs.cpio\"").isHealthy();
  }

  @Test
  void whatCannotBeSeenIntoMayHoldAUuidButNoPartUuid() throws IOException {
    card.write("boot/config.txt", "initramfs i")
        .build(Card.MBR, "kernel boot/kernel8.img; initrd boot/i");
    root("UUID=" + Card.OTHER_UUID).warns("root-missing");
    for (String content : List.of("LUKS\\272\\276", "of no known kind")) {
      w.ok("printf '%s' | dd of=disk.img seek=26624 conv=notrunc".formatted(content));
      root("UUID=" + Card.OTHER_UUID).isHealthy();
      root("PARTUUID=a1b2c3d4-04").warns("root-missing");
    }
  }

  @Test
  void aCardThatOnlyStartsAnotherDiskIsSound() throws IOException {
    card.build("label-id: 0xa1b2c3d4\n2048,4M,e", "");
    root("PARTUUID=00c0ffee-02").isHealthy();
    root("PARTUUID=a1b2c3d4-02").warns("root-missing");
    w.ok("dd if=disk.img of=bare bs=1M skip=1 count=4; mv bare disk.img");
    card.isHealthy();
  }

  @Test
  void swapIsNoRoot() throws IOException {
    card.build(Card.MBR, "system root");
    w.ok("truncate -s 1M swap; mkswap swap; dd if=swap of=disk.img seek=26624 conv=notrunc");
    root(advised(root("PARTUUID=a1b2c3d4-03").warns("which is swap"))).isHealthy();
  }

  @Test
  void fstabMayNameOtherDisks() throws IOException {
    card.write(
            "root/etc/fstab",
            """
            # UUID=gone / ext4 defaults
            LABEL="rootfs" / ext4 defaults 0 1
            UUID=0000-0000 /boot/efi vfat umask=0077,nofail 0 1
            PARTUUID=a1b2c3d4-09 /spare ext4 noauto
            UUID=%1$s /srv/data ext4 defaults
            UUID=%1$s /home ext4 defaults
            UUID=%1$s none swap sw
            LABEL=USB\\040STICK /mnt/usb vfat defaults
            /dev/sdb7 /backup ext4 defaults
            proc /proc proc defaults
            """
                .formatted(Card.OTHER_UUID))
        .build(Card.MBR, "")
        .isHealthy();
  }

  @ParameterizedTest
  @CsvSource({
    "LABEL=gone / ext4 defaults, change it to LABEL=rootfs",
    "UUID=0000-0000 /boot/efi vfat defaults, change it to UUID=1234-ABCD",
    "PARTUUID=a1b2c3d4-04 /data ext4 defaults, nofail",
    "/dev/vda2 / ext4 defaults;/dev/vda5 none swap sw, /dev/vda5 for swap"
  })
  void fstabMustFindWhatIsMeantToBeHere(String lines, String words) throws IOException {
    card.write("root/etc/fstab", lines.replace(';', '\n'))
        .build(Card.MBR, "mkdir -p boot/EFI")
        .warns("root-missing /etc/fstab in part2", words);
  }
}
