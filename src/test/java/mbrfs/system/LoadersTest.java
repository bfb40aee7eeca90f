package mbrfs.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import mbrfs.disk.Disk;
import mbrfs.disk.Slice;
import mbrfs.testing.MemoryDisk;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoadersTest {
  /** Debian's own templates, with stand-ins for the programs that would look at this computer. */
  static final String MKCONFIG =
      """
      kernel root/boot/vmlinuz-6.1.0-9-amd64; initrd root/boot/initrd.img-6.1.0-9-amd64
      kernel root/boot/vmlinuz-6.1.0-8-amd64; initrd root/boot/initrd.img-6.1.0-8-amd64
      mkdir -p root/boot/grub lib
      cat >probe <<'END'
      #!/bin/sh
      case "$*" in
        *fs_uuid*) echo $UUID;; *partmap*) echo msdos;; *compatibility_hint*) echo hd0,msdos2;;
        *hints_string*) echo --hint-bios=hd0,msdos2 --hint-efi=hd0,msdos2;; *=fs*) echo ext2;;
      esac
      END
      printf '#!/bin/sh\\necho "${1#$PWD/root}"\\n' >relpath; chmod +x probe relpath
      export UUID=%s grub_probe=$PWD/probe grub_mkrelpath=$PWD/relpath pkgdatadir=/usr/share/grub
      export GRUB_DEVICE=UUID=$UUID GRUB_DEVICE_BOOT=none GRUB_FS=ext2 GRUB_DISTRIBUTOR=Debian
      for template in 00_header 10_linux 41_custom; do
        sed "s, /boot/vmlinu, $PWD/root/boot/vmlinu,g; s, /vmlinu[xz]-\\*,,g" /etc/grub.d/$template | sh
      done >root/boot/grub/grub.cfg
      grub-script-check root/boot/grub/grub.cfg; grep -q '^submenu' root/boot/grub/grub.cfg
      """;

  @RegisterExtension final Workspace w = new Workspace();
  private final Card card = new Card(w);

  @Test
  void debiansMenuIsFollowedIntoItsSubmenu() throws IOException {
    card.build(Card.MBR, MKCONFIG.formatted(Card.ROOT_UUID)).isHealthy();
    String warning =
        card.build(Card.MBR, "rm root/boot/initrd.img-6.1.0-8-amd64")
            .warns(
                "boot-file-missing the initrd /boot/initrd.img-6.1.0-8-amd64 in part2",
                "/boot/grub/grub.cfg");
    assertThat(warning).doesNotContain("6.1.0-9");
  }

  @Test
  void debiansMenuOnANewFileSystemNamesTheOldOne() throws IOException {
    card.build(
        Card.MBR, "mkdir root/etc; touch root/etc/fstab\n" + MKCONFIG.formatted(Card.OTHER_UUID));
    assertThat(card.warnings())
        .hasSize(2)
        .allMatch(text -> text.contains(Card.OTHER_UUID) && text.contains(Card.ROOT_UUID))
        .anyMatch(text -> text.contains("root=UUID="))
        .anyMatch(text -> text.contains("searches for"));
  }

  private void each(String file, boolean warns, String... scripts) throws IOException {
    for (String script : scripts) {
      assertThat(card.put(file, script).warnings()).as(script).hasSize(warns ? 1 : 0);
    }
  }

  @Test
  void grubFindsFilesByItsRoot() throws IOException {
    card.write("boot/grub/there.cfg", "set root=hd0,2")
        .write("root/boot/menu.cfg", "menuentry a { linux /gone; }")
        .build(
            Card.MBR,
            """
            kernel boot/Vmlinuz-Fat; kernel root/boot/vmlinuz-ext
            ln -s boot/vmlinuz-ext root/vmlinuz; ln -s /boot/../nowhere root/dangling; ln -s loop root/loop
            """);
    each(
        "grub/grub.cfg",
        false,
        "menuentry a { linux /VMLINUZ-FAT; }",
        "menuentry a {\n linux (hd0,msdos2)/vmlinuz\n}",
        "menuentry a { linux /vmlinuz; }\nsearch -l rootfs -s",
        "search --set=root --file /boot/vmlinuz-ext; linux ($root)/vmlinuz",
        "search --label --set root rootfs; linux /vmlinuz",
        "search.fs_uuid " + Card.ROOT_UUID + " root hd0,1; linux /vmlinuz",
        "source $prefix/there.cfg; linux /vmlinuz",
        "function go { root=hd0,2; }; menuentry a { go; linux /vmlinuz; }",
        "function go { if [ $a ]; then return; fi; root=hd0,2; }; go; linux /gone",
        "if [ $a ]; then set root=hd0,2; fi; linux /gone",
        "if [ -f /gone ]; then menuentry a { linux /gone; }; fi",
        "for k in /gone; do linux $k; done",
        "linux /vmlinuz-$version root=UUID=${uuid}",
        "linux /Vmlinuz-Fat root=PARTUUID=a1b2c3d4-09 $more",
        "source $other; linux /gone",
        "set root=(hd1,1); linux /gone root=LABEL=gone",
        "search -u -s 0000-0000; linux /gone root=LABEL=gone",
        "loopback loop /a.iso; linux (loop)/gone",
        "linux (hd0,2)/loop",
        "# linux /gone\necho 'a\nlinux /gone'",
        "function f { f; f; }; f",
        """
        menuentry here { linux /Vmlinuz-Fat root=PARTUUID=a1b2c3d4-02; }
        menuentry usb { linux /Vmlinuz-Fat root=PARTUUID=00c0ffee-02; }
        """);
    each(
        "grub/grub.cfg",
        true,
        "menuentry a { linux /vmlinuz; }",
        "linux (hd0,2)/boot/VMLINUZ-EXT",
        "linux (hd0,2)/dangling",
        "multiboot /gone",
        "source $prefix/there.cfg; linux /Vmlinuz-Fat",
        "search -u -s 1234-abcd; submenu s { menuentry a { linux16 '/go'\"ne\"; }; }",
        "search -l -s rootfs; set prefix=($root)'/boot'; configfile $prefix/menu.cfg",
        "linux /Vmlinuz-Fat \\\n root=PARTUUID=a1b2c3d4-09 $vt_handoff",
        """
        menuentry usb { linux /Vmlinuz-Fat root=PARTUUID=00c0ffee-02; }
        menuentry here { linux /Vmlinuz-Fat root=PARTUUID=a1b2c3d4-02; }
        """);
    card.put("grub/grub.cfg", "linux /boot/Vmlinuz-Fat").warns("name it as /Vmlinuz-Fat");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "if a; then b; elif c; then d; else e; fi",
        "while a; do b; done; until a; do b; done; for i in a b; do c; done",
        "function f\n{\n a\n}\nf",
        "menuentry a\n{\n a\n}",
        "menuentry 'a }' --id \"x\\\"\" { echo fi ${a} $1 a#b; }",
        "if a; then b",
        "menuentry a {",
        "echo 'a",
        "fi",
        "a | b"
      })
  void theSyntaxIsGrubs(String script) throws IOException {
    card.write("grub.cfg", script);
    assertThat(GrubScript.parse(script + "\n").isPresent())
        .isEqualTo(w.run("grub-script-check grub.cfg").status() == 0);
  }

  @Test
  void syslinuxCountsFromItsFolder() throws IOException {
    card.write("boot/syslinux/sub/more.cfg", "LABEL b\nKERNEL near\nINITRD ../i,gone")
        .write("boot/syslinux.cfg", "DEFAULT never-read")
        .build(Card.MBR, "kernel boot/syslinux/near; kernel boot/far; initrd boot/i");
    each(
        "syslinux/syslinux.cfg",
        false,
        "default a\r\n"
            + "label a\r\n"
            + " menu label Linux\r\n"
            + " kernel NEAR\r\n"
            + " append initrd=/i root=LABEL=rootfs",
        "LABEL a\nLINUX ../far\nTEXT HELP\nkernel gone\nENDTEXT",
        "UI menu.c32\nLABEL a\nKERNEL chain.c32\nAPPEND root=LABEL=gone\nINCLUDE gone.cfg",
        "APPEND root=LABEL=gone\nLABEL a\nKERNEL near\nAPPEND -",
        "LABEL a\nKERNEL /${board}/Image",
        "INCLUDE syslinux.cfg\nINCLUDE syslinux.cfg");
    each(
        "syslinux/syslinux.cfg",
        true,
        "DEFAULT far",
        "LABEL a\nKERNEL near\nAPPEND initrd=i",
        "APPEND root=PARTUUID=00c0ffee-02\nLABEL a\nKERNEL near");
    card.put("syslinux/syslinux.cfg", "MENU INCLUDE sub/more.cfg")
        .warns("initrd /syslinux/gone", "/syslinux/sub/more.cfg");
  }

  @Test
  void aBootFolderThatIsMountedOverIsNotRead() throws IOException {
    card.write("root/boot/extlinux/extlinux.conf", "label a\nlinux /boot/gone")
        .build(Card.MBR, "")
        .warns("/boot/extlinux/extlinux.conf in part2");
    card.write("root/etc/fstab", "LABEL=BOOTFS /boot vfat defaults")
        .build(Card.MBR, "")
        .isHealthy();
  }

  @Test
  void loaderEntriesCountFromTheirPartition() throws IOException {
    card.build(
        Card.GPT,
        "mkdir -p boot/loader/entries; kernel boot/d/linux; initrd boot/d/i;"
            + " install -D /boot/memtest86+x64.efi boot/EFI/BOOT/BOOTX64.EFI");
    String entry = "loader/entries/a.conf";
    each(
        entry,
        false,
        "title A\n"
            + "linux /d/linux\n"
            + "initrd /d/i $tuned_initrd\n"
            + "options quiet\n"
            + "options root=LABEL=rootfs",
        "linux d/linux\noptions initrd=\\d\\i root=LABEL=rootfs",
        "linux /d/linux\noptions $kernelopts");
    each(
        entry,
        true,
        "linux /linux",
        "linux /d/linux\ninitrd /d/gone\ninitrd /d/i",
        "linux /d/linux\noptions root=LABEL=rootfs",
        "linux /d/linux\ninitrd /d/i\noptions root=LABEL=gone");
  }

  @Test
  void aRaspberryPiNeedsOnlyWhatEveryModelLoads() throws IOException {
    card.write("boot/cmdline.txt", "root=PARTUUID=a1b2c3d4-02\nroot=LABEL=second-line")
        .build(Card.MBR.replace(",e", ",ef"), "kernel boot/kernel8.img; kernel boot/new/vmlinuz");
    each(
        "config.txt",
        false,
        "auto_initramfs=1\n[pi5]\nkernel=gone\n[all]",
        "kernel=gone\nkernel=kernel8.img",
        "os_prefix=new/\nkernel=vmlinuz\n[tryboot]\nos_prefix=gone/");
    each("config.txt", true, "[pi4]\n[all]\nkernel=gone", "initramfs gone followkernel");
    w.ok("head -c 9999 %s | mcopy -o -i disk.img@@1M - ::kernel8.img".formatted(Card.KERNEL));
    card.put("config.txt", "").warns("/kernel8.img in part1 is cut short");
  }

  @Test
  void anEspNeedsALoaderAtTheDefaultPath() throws IOException {
    card.build(Card.GPT, "").warns("esp-no-loader gpt1", "--removable");
    String warning =
        card.build(Card.GPT, "install -D /boot/memtest86+ia32.efi boot/EFI/debian/grubia32.efi")
            .warns("copy /EFI/debian/grubia32.efi to /EFI/BOOT/BOOTIA32.EFI");
    String copy = warning.replaceFirst(".*copy (\\S+) to (\\S+)", "install -D boot$1 boot$2");
    card.build(Card.GPT, copy).isHealthy();
    card.build(Card.GPT, "truncate -s 9999 boot/EFI/BOOT/*").warns("esp-no-loader", "cut short");
    w.ok("dd if=/dev/zero of=disk.img seek=2048 count=1 conv=notrunc");
    card.isHealthy();
  }

  @Test
  void namesFromTheDiskCannotActOnATerminal() throws IOException {
    card.write("boot/syslinux.cfg", "DEFAULT a\033[2Jb").build(Card.MBR, "").warns("a\\x1b[2Jb");
  }

  @Test
  void aReadErrorIsNoFinding() throws IOException {
    card.build(Card.MBR, MKCONFIG.formatted(Card.ROOT_UUID));
    Disk whole = new MemoryDisk(Files.readAllBytes(w.path("disk.img")));
    for (int reads = 0; reads < 150; reads++) {
      Disk failing = new Budget(reads, Long.MAX_VALUE).meter(new Slice(whole, 5 << 20, 8 << 20));
      Part part = new Part("part2", 2, "a1b2c3d4-02", "", Part.Use.OTHER, failing, false);
      assertThat(Preflight.of(List.of(part), true)).isEmpty();
    }
  }
}
