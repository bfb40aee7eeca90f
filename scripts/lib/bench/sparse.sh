# shellcheck shell=bash
# Copying a mostly empty partition out, beside cp of the sparse image.

# Its target is new each time, since emptying the last one would be timed too.
copy_out() { # SAMPLE COMMAND...
  timed "$1" 1 "${@:2}"
  record "$1.space" "$(($(stat -c %b copy) * 512 / 1000000))"
}

cat_to_copy() { mbrfs cat "$@" >copy; }

require_partition_copied() {
  qemu-img compare -q -f raw -F raw copy \
    "json:{\"offset\":$((1 << 20)),\"file\":{\"driver\":\"file\",\"filename\":\"sparse.img\"}}" ||
    die "the copy differs from the partition"
  rm copy
}

bench_sparse() {
  local round
  mbrfs create sparse.img --size 16385M
  mbrfs write sparse.img table , 2>/dev/null
  mkdir payload
  head -c 100M /dev/urandom | split -b 1M - payload/
  mkfs.ext4 -qF -d payload -E offset=$((1 << 20)) sparse.img 16G
  sync sparse.img
  for ((round = 0; round < ${rounds:?}; round++)); do
    copy_out cp.image cp sparse.img copy
    rm copy
    mbrfs mount sparse.img mnt 2>/dev/null
    require_mounted mnt/part1
    copy_out cp.mount cp mnt/part1 copy
    mbrfs unmount mnt
    require_partition_copied
    copy_out cat.part cat_to_copy sparse.img part1
    require_partition_copied
    timed cat.start 1 mbrfs cat sparse.img disk-id
  done
  record cat.work "$(calculate "$(median cat.part) - $(median cat.start)")"
  row_within 'cp of a mostly empty 16 GiB partition' cp.mount cp.image 'cp of the image'
  row_within 'mbrfs cat of it to a file, less cat disk-id' cat.work cp.image 'cp of the image'
  row 'The space that this file takes' "$(shown cat.part.space MB)" \
    "cp of the image $(shown cp.image.space MB)" \
    "$(median cat.part.space) / $(median cp.image.space)" 'times as much'
  rm -r sparse.img payload
}
