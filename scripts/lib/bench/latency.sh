# shellcheck shell=bash
# How soon things answer: starting, mounting and reading a small file.

bench_start() {
  local round
  mbrfs create start.img --size 64M
  mbrfs write start.img table ,
  for ((round = 0; round < ${rounds:?}; round++)); do
    timed java 10 java -version
    timed cat 10 mbrfs cat start.img disk-id
    timed mount 1 mbrfs mount start.img mnt
    require_mounted mnt/disk-id
    mbrfs unmount mnt
  done
  row_within 'mount, until the files answer' mount java 'java -version'
  row_within 'mbrfs cat IMAGE disk-id' cat java 'java -version'
}

bench_small() {
  local round name
  mbrfs create small.img --size 129M
  mbrfs write small.img table $',64M,c\n,\n' 2>/dev/null
  mkdir -p system/etc
  seq 100 >system/etc/fstab
  mkfs.fat -F 32 --offset 2048 small.img $((64 << 10)) >/dev/null 2>&1
  mcopy -s -i small.img@@1M system/etc ::
  mkfs.ext4 -qF -d system -E offset=$((65 << 20)) small.img 64M
  for ((round = 0; round < rounds; round++)); do
    timed cat.id 5 mbrfs cat small.img disk-id
    for name in part1 part2; do
      timed "cat.$name" 5 mbrfs cat small.img "files/$name/etc/fstab"
      cmp output system/etc/fstab || die "cat printed other bytes"
    done
  done
  row_within 'mbrfs cat of a small file on FAT' cat.part1 cat.id 'cat disk-id'
  row_within 'The same on ext4' cat.part2 cat.id 'cat disk-id'
  rm -r small.img system
}

mount_and_list() { mbrfs mount "$1.img" mnt && ls -l mnt; }

bench_scale() {
  local round image
  mbrfs create small.img --size 64M
  mbrfs create large.img --size 2T
  mbrfs create many.img --size 1G
  mbrfs write small.img table ,
  mbrfs write large.img table ,
  { echo ,,E && printf ',1M\n%.0s' {1..100}; } | mbrfs write many.img table
  for ((round = 0; round < rounds; round++)); do
    for image in small large many; do
      timed "list.$image" 1 mount_and_list "$image"
      require_mounted mnt/disk-id
      mbrfs unmount mnt
    done
  done
  row_within 'Mount and ls -l, 2 TiB' list.large list.small '64 MiB'
  row_within 'Mount and ls -l, 100 logical partitions' list.many list.small '64 MiB'
}
