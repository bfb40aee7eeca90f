package mbrfs.testing;

/** Shell functions that damage {@code disk.img}, or fill it. */
public final class Mishaps {
  public static final String TOOLS =
      """
      put() { printf "$2" | dd of=disk.img bs=1 seek=$(($1)) conv=notrunc status=none; }
      zero() { dd if=/dev/zero of=disk.img seek=$1 count=${2:-1} conv=notrunc status=none; }
      place() { dd if=$1 of=disk.img bs=64K seek=$(($2 * 512))B conv=notrunc status=none; }
      ext() { mkfs.ext4 -qF -E offset=$(($1 * 512)) disk.img $2; }
      size() { echo ,$2 | sfdisk -q -N $1 disk.img 2>/dev/null; }
      dos() { printf '%s\\n' 'label: dos' "$@" | sfdisk -q --wipe never disk.img 2>/dev/null; }
      gpt() { printf '%s\\n' 'label: gpt' "$@" | sfdisk -q --wipe never disk.img 2>/dev/null; }
      iso() { mkdir -p d; echo x > d/x; xorriso -as mkisofs -quiet -o iso d; place iso 0; }
      loader() { seq ${4:-9000} > code; mkimage $2 -d code ${3:-} loader >&2; place loader $1; }
      """;

  private Mishaps() {}
}
