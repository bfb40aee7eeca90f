# shellcheck shell=bash
# How soon things answer: starting and mounting.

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
