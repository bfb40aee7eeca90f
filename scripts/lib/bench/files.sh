# shellcheck shell=bash
# The files in partitions: tar beside fuse2fs, one large file beside its partition, and memory.

one_partition() { # IMAGE MEBIBYTES
  mbrfs create "$1" --size "$(($2 + 1))M"
  mbrfs write "$1" table , 2>/dev/null
}

# 100 folders of 100 files: 50 of 2 KiB, 45 of 16 KiB and 5 of 128 KiB.
make_small_files() {
  local folder
  for folder in tree/{1..10}/{1..10}; do
    mkdir -p "$folder"
    head -c 100k /dev/urandom | split -b 2k - "$folder/small"
    head -c 720k /dev/urandom | split -b 16k - "$folder/medium"
    head -c 640k /dev/urandom | split -b 128k - "$folder/large"
  done
}

# Every job finds its image in the page cache, and a new mount.
mount_cached() { # IMAGE [OPTION]...
  cat "$1" >/dev/null
  mbrfs mount "${@:2}" "$1" mnt 2>/dev/null
  require_mounted mnt/part1
}

unmount_measured() { # SAMPLE
  record "$1.memory" "$(peak_memory)"
  mbrfs unmount mnt 2>/dev/null
}

# Given /dev/null itself, tar would read no file.
tar_to_pipe() { tar -C "$1" -cf - . | cat >/dev/null; }

# The two differ in the order of names, and mbrfs gives all files to the user who mounted.
tar_digest() { tar -C "$1" --sort=name --owner=0 --group=0 --numeric-owner -cf - . | cksum; }

tar_round() {
  local ours
  mount_cached many.img
  timed tar.mbrfs 1 tar_to_pipe mnt/files/part1
  ours=$(tar_digest mnt/files/part1)
  unmount_measured tar
  fuse2fs many.img mnt -o "offset=$MIB" >/dev/null
  require_mounted mnt
  timed tar.fuse2fs 1 tar_to_pipe mnt
  [[ $(tar_digest mnt) == "$ours" ]] || die "the archives from mbrfs and fuse2fs differ"
  fusermount -u mnt
}

is_large_file() { [[ $(cksum) == "$(<large.sum)" ]]; }

read_round() { # FORMAT
  mount_cached "$1.img"
  timed "$1.partition" 1 dd if=mnt/part1 of=/dev/null bs=1M count=1024
  mbrfs unmount mnt
  mount_cached "$1.img"
  timed "$1.file" 1 dd if=mnt/files/part1/large of=/dev/null bs=1M
  dd if=mnt/files/part1/large bs=1M status=none | is_large_file ||
    die "the file on $1 is not what was put there"
  unmount_measured "$1"
}

# Both overwrite bytes that the image already has.
write_round() {
  cat one/large >/dev/null
  mount_cached ext4.img
  timed written.partition 1 dd if=one/large of=mnt/part1 bs=1M conv=notrunc
  mbrfs unmount mnt 2>/dev/null
  sync ext4.img
  mdel -i fat.img@@1M ::large
  mount_cached fat.img --write-files
  timed written.file 1 dd if=one/large of=mnt/files/part1/large bs=1M
  fsck.fat -n mnt/part1 >/dev/null || die "writing has damaged the FAT volume"
  unmount_measured written
  sync fat.img
  mtype -i fat.img@@1M ::large | is_large_file || die "the file on FAT is not what was written"
}

memory_row() { # WORK SAMPLE
  row "$1" "$(shown "$2.memory" MB)" '100 MB' "$(median "$2.memory") / 100" 'times as much'
}

bench_files() {
  local round
  make_small_files
  mkdir one
  head -c 1G /dev/urandom >one/large
  cksum <one/large >large.sum
  one_partition many.img 512
  one_partition ext4.img 1200
  one_partition fat.img 1200
  mkfs.ext4 -qF -E "offset=$MIB" -d tree many.img 512M
  mkfs.ext4 -qF -E "offset=$MIB" -d one ext4.img 1200M
  mkfs.fat -F 32 --offset 2048 fat.img >/dev/null
  mcopy -i fat.img@@1M one/large ::
  sync many.img ext4.img fat.img one/large
  for ((round = 0; round < ${rounds:?}; round++)); do
    tar_round
    read_round ext4
    read_round fat
  done
  for ((round = 0; round < rounds; round++)); do
    write_round
  done
  row_faster 'tar of 10,000 files on ext4' tar.mbrfs tar.fuse2fs fuse2fs
  row_faster 'Read a file of 1 GiB on ext4' ext4.file ext4.partition 'the partition'
  row_faster 'The same on FAT' fat.file fat.partition 'the partition'
  row_faster 'Write a file of 1 GiB on FAT' written.file written.partition 'a partition'
  memory_row 'Peak memory, tar of the 10,000 files, twice' tar
  memory_row 'The same, reading 1 GiB on ext4, twice' ext4
  memory_row 'The same on FAT' fat
  memory_row 'The same, writing 1 GiB on FAT' written
  rm -r many.img ext4.img fat.img large.sum one tree
}
