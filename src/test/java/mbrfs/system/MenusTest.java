package mbrfs.system;

import java.io.IOException;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which partition a loader turns to, and which entry it starts. */
class MenusTest {
  private static final String HERE = "root=PARTUUID=a1b2c3d4-02";
  private static final String ELSEWHERE = "root=PARTUUID=00c0ffee-07";
  private static final String STUB =
      "search.fs_uuid %s root hd0,gpt2\n"
          + "set prefix=($root)'/boot/grub'\n"
          + "configfile $prefix/grub.cfg";

  @RegisterExtension final Workspace w = new Workspace();
  private final Card card = new Card(w);

  @ParameterizedTest
  @ValueSource(
      strings = {
        STUB,
        "search --no-floppy --fs-uuid --set=dev %s\n"
            + "prefix=($dev)/boot/grub\n"
            + "source $prefix/grub.cfg",
        "search -u %s -s root\nmenuentry a { linux /boot/k; }"
      })
  void aSearchMustFindItsFileSystem(String script) throws IOException {
    card.write("root/boot/grub/grub.cfg", "menuentry a { linux /boot/k; }")
        .build(Card.MBR, "kernel root/boot/k; mkdir -p boot/EFI/debian");
    card.put("EFI/debian/grub.cfg", script.formatted(Card.ROOT_UUID)).isHealthy();
    card.put("EFI/debian/grub.cfg", script.formatted(Card.OTHER_UUID))
        .warns("root-missing /EFI/debian/grub.cfg", Card.OTHER_UUID, "to " + Card.ROOT_UUID);
  }

  @Test
  void aSearchMayBeForAnotherDisk() throws IOException {
    card.write("root/boot/grub/grub.cfg", "menuentry a { linux /boot/k; }")
        .write("boot/EFI/debian/grub.cfg", STUB.formatted(Card.ROOT_UUID))
        .write("boot/EFI/other/grub.cfg", STUB.formatted(Card.OTHER_UUID))
        .build(Card.MBR, "kernel root/boot/k; mkdir boot/grub")
        .isHealthy();
    card.put(
            "grub/grub.cfg",
            """
            if search -u -s 0000-0000; then configfile /boot/grub/grub.cfg; fi
            menuentry a { search -l -s rootfs; linux /boot/k; }
            menuentry b { search -u -s 0000-0000; linux /boot/k; }
            """)
        .isHealthy();
  }

  @Test
  void optionsOfSearchMayFollowItsKey() throws IOException {
    card.build(Card.MBR, "system root; kernel boot/boot/vmlinuz; mkdir boot/boot/grub");
    String script = "search -l %s -s root\nmenuentry OpenWrt {\n linux /boot/%s %s noinitrd\n}";
    String file = "boot/grub/grub.cfg";
    card.put(file, script.formatted("BOOTFS", "vmlinuz", HERE)).isHealthy();
    card.put(file, script.formatted("BOOTFS", "gone", HERE)).warns("/boot/gone in part1");
    card.put(file, script.formatted("BOOTFS", "vmlinuz", ELSEWHERE)).warns(ELSEWHERE);
    card.put(file, script.formatted("kernel", "vmlinuz", HERE)).warns("label kernel", "to BOOTFS");
  }

  @Test
  void debiansHeaderChoosesByGrubenv() throws IOException {
    card.build(
        Card.MBR,
        LoadersTest.MKCONFIG.formatted(Card.ROOT_UUID)
            + "sed '/^menuentry /,$d' root/boot/grub/grub.cfg >header; mkdir boot/grub");
    String header = w.ok("cat header");
    String menu =
        """

        search -l -s rootfs
        menuentry usb --class here { linux /boot/vmlinuz-6.1.0-9-amd64 %2$s; }
        submenu more --id sub {
          menuentry one $menuentry_id_option here { linux /boot/vmlinuz-6.1.0-9-amd64 %1$s; }
          menuentry two { linux /boot/vmlinuz-6.1.0-9-amd64 %2$s; }
        }
        """
            .formatted(HERE, ELSEWHERE);
    card.put("grub/grub.cfg", header + menu).warns(ELSEWHERE);
    card.put("grub/grubenv", "# GRUB Environment Block\nnext_entry=1\n####").isHealthy();
    card.put("grub/grub.cfg", header.replace("default=\"0\"", "default=\"${saved_entry}\"") + menu);
    for (String good : new String[] {"1", "1>0", "sub>here", "more>one"}) {
      card.put("grub/grubenv", "# GRUB Environment Block\nsaved_entry=" + good).isHealthy();
    }
    for (String bad : new String[] {"", "usb", "1>1", "sub>two", "7", "gone"}) {
      card.put("grub/grubenv", "# GRUB Environment Block\nsaved_entry=" + bad).warns(ELSEWHERE);
    }
  }

  @Test
  void grubChoosesAmongLoaderEntriesByGrubenvAndThenByName() throws IOException {
    String script =
        """
        if [ -f ${config_directory}/grubenv ]; then load_env -f ${config_directory}/grubenv
        elif [ -s $prefix/grubenv ]; then load_env; fi
        set default="${saved_entry}"
        if [ -n "${boot_counter}" -a "${boot_success}" = "0" ]; then set default=1; fi
        blscfg
        menuentry other { chainloader +1; }
        """;
    card.write("boot/loader/entries/m-6.9.conf", "title Old one\nlinux /k\noptions " + HERE)
        .write("boot/loader/entries/m-6.10.conf", "title New one\nlinux /k\noptions " + ELSEWHERE)
        .write("boot/grub2/grub.cfg", script)
        .build(Card.MBR, "kernel boot/k; system root");
    card.warns(ELSEWHERE);
    String saved = "# GRUB Environment Block\nsaved_entry=";
    for (String good : new String[] {"m-6.9", "Old one", "1", "2", "other", "0\nboot_counter=0"}) {
      card.put("grub2/grubenv", saved + good).isHealthy();
    }
    for (String bad : new String[] {"m-6.10", "New one", "0"}) {
      card.put("grub2/grubenv", saved + bad).warns(ELSEWHERE);
    }
    card.put("grub2/grub.cfg", "menuentry first { chainloader +1; }\n" + script).isHealthy();
  }

  /** The order is that of systemd-analyze compare-versions. */
  @ParameterizedTest
  @CsvSource({
    "4.18.0-305.el8, 4.18.0-305.25.1.el8_4",
    "6.10, 6.10.1",
    "6.1~rc1, 6.1",
    "6.1-9, 6.1.1-1"
  })
  void theNewestEntryComesFirst(String older, String newer) throws IOException {
    String id = "boot/loader/entries/0123456789abcdef0123456789abcdef-";
    card.write(id + older + ".conf", "linux /k\noptions " + HERE)
        .write(id + newer + ".conf", "linux /k\noptions " + ELSEWHERE)
        .write("boot/grub2/grub.cfg", "blscfg")
        .build(Card.MBR, "kernel boot/k; system root")
        .warns(ELSEWHERE);
  }

  @Test
  void aStubMustLeadToAScript() throws IOException {
    card.write("root/boot/grub/grub.cfg", "menuentry a { chainloader +1; }")
        .build(Card.MBR, "mkdir -p boot/EFI/debian");
    String stub =
        "search.fs_uuid "
            + Card.ROOT_UUID
            + " root\nset prefix=($root)'%s'\nconfigfile $prefix/grub.cfg\n";
    String file = "EFI/debian/grub.cfg";
    card.put(file, stub.formatted("/boot/grub")).isHealthy();
    card.put(file, stub.formatted("/grub")).warns("boot-file-missing", "/grub/grub.cfg in part2");
    card.put(file, stub.formatted("/grub").replace("configfile", "source")).warns("not there");
    card.put(file, stub.formatted("/grub") + stub.formatted("/boot/grub")).isHealthy();
    card.put(file, stub.formatted("/grub") + "menuentry b { halt; }").isHealthy();
  }

  @Test
  void systemdBootChoosesByLoaderConfAndThenByVersion() throws IOException {
    card.write("boot/loader/entries/linux-6.9.conf", "linux /k\noptions " + HERE)
        .write("boot/loader/entries/linux-6.10+3.conf", "linux /k\noptions " + ELSEWHERE)
        .build(Card.MBR, "kernel boot/k; system root");
    for (String good : new String[] {"linux-6.9.conf", "LINUX-6.[0-9].*", "*9*", "auto-windows"}) {
      card.put("loader/loader.conf", "default " + good).isHealthy();
    }
    for (String bad : new String[] {"linux-6.10.conf", "linux-*", "gone.conf", "@saved"}) {
      card.put("loader/loader.conf", "timeout 3\ndefault " + bad).warns(ELSEWHERE);
    }
    card.put("loader/entries/linux-6.9.conf", "sort-key a\nlinux /k\noptions " + HERE).isHealthy();
  }
}
