package mbrfs.container;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import mbrfs.disk.Image;
import mbrfs.disk.ImageException;
import mbrfs.testing.Shell;
import mbrfs.testing.Workspace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefusedFormatsTest {
  private static final String WRAP =
      "wrap() { '" + Shell.PROJECT.resolve("src/test/resources/make-container") + "' \"$@\"; }\n";

  @RegisterExtension final Workspace w = new Workspace();
  final Opening opening = new Opening(w);

  @BeforeEach
  void makeDisk() {
    w.ok("seq 200000 > disk.img; truncate -s 2M disk.img; echo 2048, | sfdisk -q disk.img");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          is an Android sparse file @ img2simg raw.img x
          is an E01 file @ ewfacquire -u -t x raw.img; mv x.E01 "it's.E01"
          is a DMG file @ wrap dmg raw.img x
          is a tar file @ tar --format=ustar -cf x raw.img
          is a tar file @ echo '<Envelope/>' > BZh.ovf; tar --format=gnu -cf x BZh.ovf raw.img
          is a tar file @ tar --format=pax -cf x raw.img
          is a tar file @ tar --format=v7 -cf x raw.img
          is an lz4 file @ lz4 -l raw.img x
          is an lzma file @ xz -1 -F lzma < raw.img > x
          is an lzip file @ bsdtar --format=raw --lzip -cf x raw.img
          is a 7z file @ bsdtar --format=7zip -cf x raw.img
          is a RAR file @ wrap rar raw.img x
          is an lz4 file @ lz4 raw.img x
          is a bzip2 file @ bzip2 < raw.img > x
          is a Parallels file @ qemu-img convert -O parallels raw.img x
          is a QED file @ qemu-img convert -O qed raw.img x
          is a qcow file @ qemu-img convert -O qcow raw.img x
          holds a tar file @ tar -czf x raw.img
          holds a tar file @ tar -cJf x raw.img
          holds a DMG file @ wrap dmg raw.img y; zstd y -o x
          holds an Android sparse file @ img2simg raw.img './-[a]*.img'; zip x.zip ./-*; mv x.zip x
          """)
  void containersAreNamedWithACommandThatWorks(String cause, String making) {
    w.ok(
        WRAP + "cp disk.img raw.img\n" + making + "\nrm raw.img; test ! -e x || mv x \"it's.E01\"");
    String message = opening.refusal("it's.E01");
    assertThat(message).contains(cause + ", not a raw disk image");
    opening.follow(message);
    w.ok("cmp disk.img $(find -name raw.img)");
  }

  @Test
  void aSplitZipOpensOnceItIsJoined() throws IOException {
    w.ok("zip -s 256k x.zip disk.img");
    assertThat(opening.refusal("x.z01")).contains("split zip");
    w.ok(opening.refusal("x.zip").replaceFirst(".*: ", "").replace("NAME", "x"));
    opening.assertHolds("unpacked.d.zip", "disk.img");
  }

  @Test
  void aCompressedVirtualDiskOpensOnceItIsUnpacked() throws IOException {
    w.ok("qemu-img convert -O qcow2 disk.img x.qcow2; xz -1 x.qcow2");
    opening.follow(opening.refusal("x.qcow2.xz"));
    opening.assertHolds("unpacked.qcow2", "disk.img");
  }

  @Test
  void anEncryptedImageIsRefusedWithACommandThatWorks() {
    w.ok(
        """
        printf word > key
        qemu-img convert --object secret,id=s,file=key -O qcow2 \\
          -o encrypt.format=aes,encrypt.key-secret=s disk.img a,b.qcow2
        """);
    String message = opening.refusal("a,b.qcow2");
    assertThat(message).contains("is encrypted");
    opening.follow(message);
    w.ok("cmp disk.img raw.img");
  }

  @Test
  void ex01IsKnownByItsMagic() {
    w.ok("printf 'EVF2\\r\\n\\201\\0' > x; truncate -s 1M x");
    assertThat(opening.refusal("x")).contains("is an Ex01 file", "ewfexport");
  }

  @Test
  void theRawOpenerRefusesWhatTheOtherOpens() {
    w.ok("qemu-img convert -O qcow2 disk.img x; xz -1 < disk.img > y");
    for (String name : new String[] {"x", "y"}) {
      ImageException refusal =
          catchThrowableOfType(ImageException.class, () -> Image.openReadOnly(w.path(name), 512));
      opening.follow(refusal.getMessage());
      w.ok("cmp disk.img raw.img; rm raw.img");
    }
  }

  @Test
  void rawDisksThatLookLikeContainersAreRaw() throws IOException {
    w.ok(
        WRAP
            + """
            wrap dmg disk.img small.dmg; cat disk.img small.dmg > ends-in-dmg
            qemu-img create -f vpc -o subformat=fixed v 1M; cat disk.img v > ends-in-vhd
            tar -cf was-tar disk.img; echo 2048, | sfdisk -q was-tar
            img2simg disk.img sparse; { head -c 440 sparse; tail -c +441 disk.img; } > odd-code
            { printf '%257s' ''; seq -f 'ustar %g' 999; } > text
            { printf 'P*M\\30\\4\\0\\0\\0'; seq 999; } > skippable
            """);
    for (String name :
        new String[] {"ends-in-dmg", "ends-in-vhd", "was-tar", "odd-code", "text", "skippable"}) {
      opening.assertHolds(name, name);
    }
  }
}
