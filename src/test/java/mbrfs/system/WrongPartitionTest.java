package mbrfs.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Names that lead to a partition, but not to the right one, and advice that must not. */
class WrongPartitionTest {
  @RegisterExtension final Workspace w = new Workspace();
  private final Card card = new Card(w);

  private Card root(String value) throws IOException {
    return card.put("cmdline.txt", "root=" + value);
  }

  private Card fstab(String folder, String lines) throws IOException {
    return card.write(folder + "/etc/fstab", lines.replace(';', '\n'));
  }

  @Test
  void aRootWithoutASystemIsWrongWhereAnotherHasOne() throws IOException {
    card.write("root/photos/a", "data").build(Card.MBR, "system third");
    root("PARTUUID=a1b2c3d4-03").isHealthy();
    for (String wrong :
        new String[] {"PARTUUID=a1b2c3d4-02", "PARTUUID=a1b2c3d4-01", "/dev/mmcblk0p2"}) {
      root(wrong).warns("holds no system", "change it to PARTUUID=a1b2c3d4-03");
    }
    root("PARTUUID=a1b2c3d4-02 init=/photos/a").isHealthy();
    root("/dev/sda2").isHealthy();
    w.ok("dd if=/dev/zero of=disk.img bs=1M seek=5 count=1 conv=notrunc");
    root("PARTUUID=a1b2c3d4-02").warns("holds no system", "a1b2c3d4-03");
    w.ok("echo leftover | dd of=disk.img bs=1M seek=5 conv=notrunc");
    card.isHealthy();
    root("PARTUUID=a1b2c3d4-02 rootfstype=ext4").warns("holds no system", "a1b2c3d4-03");
  }

  @Test
  void aSecondSlotMayBeEmptyOrATwin() throws IOException {
    String menu =
        """
        menuentry a { linux /k root=PARTUUID=a1b2c3d4-02; }
        menuentry b { linux /k root=PARTUUID=a1b2c3d4-03; }
        """;
    fstab("root", "PARTUUID=a1b2c3d4-02 / ext4 defaults").write("boot/grub/grub.cfg", menu);
    card.build(Card.MBR, "kernel boot/k").isHealthy();
    card.put("grub/grub.cfg", menu + "default=1").warns("holds no system");
    card.build(Card.MBR, "cp -r root third").isHealthy();
    card.put("grub/grub.cfg", menu + "default=1").warns("/etc/fstab in part3", "a1b2c3d4-03");
  }

  @Test
  void onlyASystemIsOfferedAsTheRoot() throws IOException {
    card.build("label-id: 0xa1b2c3d4\n2048,4M,e\n10240,8M,83", "kernel root/vmlinuz-6.1");
    assertThat(root("PARTUUID=00c0ffee-02").warns("root-missing"))
        .doesNotContain("part2", "disk-id");
    card.build(Card.MBR, "system third");
    assertThat(root("PARTUUID=00c0ffee-02").warns("a1b2c3d4-03")).doesNotContain("disk-id");
  }

  @Test
  void aRootThatIsNotReadKeepsItsNumber() throws IOException {
    card.build(Card.MBR, "kernel root/vmlinuz-6.1");
    w.ok("mkdir s; mksquashfs s fs -quiet; dd if=fs of=disk.img seek=26624 conv=notrunc");
    root("PARTUUID=a1b2c3d4-03").isHealthy();
    root("PARTUUID=00c0ffee-03").warns("write 00c0ffee to disk-id");
    assertThat(root("PARTUUID=a1b2c3d4-02").warns("holds no system")).doesNotContain("change it");
  }

  @ParameterizedTest
  @CsvSource({
    "PARTUUID=a1b2c3d4-02 / ext4 defaults, change it to PARTUUID=a1b2c3d4-03",
    "/dev/mmcblk0p2 / ext4 defaults, change it to PARTUUID=a1b2c3d4-03",
    "PARTUUID=a1b2c3d4-02 /boot/efi vfat defaults, change it to PARTUUID=a1b2c3d4-01",
    "PARTUUID=a1b2c3d4-02 /boot auto defaults, change it to PARTUUID=a1b2c3d4-01",
    "PARTUUID=a1b2c3d4-02 none swap sw, holds ext4",
    "PARTUUID=a1b2c3d4-03 /home ext4 defaults, the root itself",
    "UUID=ABCDEF33-2222-3333-4444-555555555555 / ext4 defaults, change it to UUID=abcdef33-",
    "UUID=1234-abcd /data vfat defaults, change it to UUID=1234-ABCD",
    "/dev/disk/by-uuid/1234-abcd /data vfat defaults, change it to UUID=1234-ABCD",
    "PARTUUID=A1B2C3D4-02 /data ext4 defaults, change it to PARTUUID=a1b2c3d4-02"
  })
  void fstabMustLeadToTheRightPartition(String lines, String words) throws IOException {
    fstab("third", lines).write("root/photos/a", "data").build(Card.MBR, "mkdir boot/EFI");
    card.warns("root-missing /etc/fstab in part3", words);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/dev/vda2 / ext4 defaults;/dev/vdb1 /data ext4 defaults;/dev/vda1 /boot auto defaults",
        "PARTUUID=a1b2c3d4-03 /data ext4 defaults",
        "PARTUUID=a1b2c3d4-03 /data vfat x-systemd.makefs",
        "LABEL=rootfs / ext3 defaults;LABEL=rootfs /mnt/root ext4 defaults"
      })
  void fstabMayBeUnusual(String lines) throws IOException {
    fstab("root", lines).build(Card.MBR, "").isHealthy();
  }

  @Test
  void oldNumbersAreNotTrustedOnceTheRootHasMoved() throws IOException {
    fstab("third", "PARTUUID=00c0ffee-02 / ext4 defaults;PARTUUID=00c0ffee-03 /home ext4 defaults")
        .build(Card.MBR, "");
    assertThat(card.warnings())
        .hasSize(2)
        .noneMatch(text -> text.contains("disk-id"))
        .filteredOn(text -> text.contains("change it"))
        .singleElement()
        .asString()
        .contains("for /,", "a1b2c3d4-03");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/home", "/var", "/srv", "/boot"})
  void aPartitionOfDataIsNotTakenForAnotherDisks(String point) throws IOException {
    fstab("root", "UUID=%s %s ext4 defaults".formatted(Card.OTHER_UUID, point))
        .write("third/photos/a", "data")
        .build(Card.MBR, "")
        .isHealthy();
    assertThat(card.notes())
        .singleElement()
        .asString()
        .contains("another disk")
        .doesNotContain("part3");
  }
}
