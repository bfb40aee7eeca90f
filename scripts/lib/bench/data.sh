# shellcheck shell=bash
# Partition data: throughput beside nbdfuse and qemu-storage-daemon, and memory.

MIB=$((1 << 20))
RANDOM_OPERATIONS=40000

await_file() { timeout 30 sh -c "until $1; do sleep 0.02; done" || die "no mount came: $1"; }

# Makes partition 1 of data.img appear, and sets $part to it.
attach() {
  case $1 in
    mbrfs)
      mbrfs mount data.img mnt 2>/dev/null
      part=mnt/part1
      ;;
    nbdfuse)
      mkdir -p nbd
      nbdfuse nbd/part1 --command nbdkit -s --exit-with-parent \
        --filter=partition file data.img partition=1 &
      part=nbd/part1
      await_file "test -s $part"
      ;;
    qemu)
      touch qsd
      qemu-storage-daemon --blockdev \
        "driver=raw,node-name=p,offset=$MIB,size=$((1024 * MIB)),file.driver=file,file.filename=data.img" \
        --export type=fuse,id=p,node-name=p,mountpoint=qsd,writable=on,allow-other=off &
      part=qsd
      await_file "test -s $part"
      ;;
    raw)
      part=raw.img
      return
      ;;
  esac
  require_mounted "$part"
}

detach() {
  case $1 in
    mbrfs) mbrfs unmount mnt ;;
    nbdfuse) fusermount -u nbd && wait $! ;;
    qemu) kill $! && wait $! ;;
  esac
  # No one pays for another's dirty pages.
  sync data.img raw.img
}

random_io() {
  fio --name=bench --filename="$part" --allow_file_create=0 --rw="$1" --bs=4k --ioengine=psync \
    --size=1g --number_ios=$RANDOM_OPERATIONS --invalidate=0 --output-format=json |
    jq '.jobs[0] | .read.runtime + .write.runtime'
}

make_and_check() { mkfs.ext4 -qF -d tree "$part" && e2fsck -fn "$part"; }

# Each job gets a fresh mount, so that it finds the image cached and the mount not.
data_job() { # JOB CONTENDER
  attach "$2"
  case $1 in
    write) timed "$1.$2" 1 dd if=source of="$part" bs=1M conv=notrunc ;;
    read) timed "$1.$2" 1 dd if="$part" of=/dev/null bs=1M ;;
    rand*) record "$1.$2" "$(random_io "$1")" ;;
    mkfs) timed "$1.$2" 1 make_and_check ;;
  esac
  detach "$2"
}

data_row() { # WORK JOB
  local nbd qemu
  nbd=$(median "$2.nbdfuse") qemu=$(median "$2.qemu")
  row "$1" "$(shown "$2.mbrfs" ms)" \
    "nbdfuse $(shown "$2.nbdfuse" ms), QEMU $(shown "$2.qemu" ms), raw file $(shown "$2.raw" ms)" \
    "($nbd < $qemu ? $nbd : $qemu) / $(median "$2.mbrfs")" 'times the faster peer'
}

bench_data() {
  local round job contender folder
  mbrfs create data.img --size 1025M
  mbrfs write data.img table ,
  head -c 1G /dev/urandom >source
  cp source raw.img
  for folder in tree/{1..20}; do
    mkdir -p "$folder"
    head -c 6M source | split -b 30k - "$folder/small"
    head -c 4M source >"$folder/large"
  done
  for ((round = 0; round < ${rounds:?}; round++)); do
    # mkfs punches holes, so the data is laid down again before anything is timed.
    mbrfs write data.img part1 <source
    dd if=source of=raw.img bs=1M conv=notrunc,fsync status=none
    for job in write read randread randwrite mkfs; do
      for contender in mbrfs nbdfuse qemu raw; do
        data_job "$job" "$contender"
      done
    done
  done
  data_row 'Read 1 GiB' read
  data_row 'Write 1 GiB' write
  data_row "$RANDOM_OPERATIONS random 4 KiB reads" randread
  data_row "$RANDOM_OPERATIONS random 4 KiB writes" randwrite
  data_row 'mkfs.ext4 -d of 200 MB, e2fsck' mkfs
  rm -r data.img raw.img source tree
}

# In MB, of the process that serves mnt.
peak_memory() { awk '/^VmHWM/ { print $2 * 1024 / 1e6 }' "/proc/$(<mnt/.mbrfs-pid)/status"; }

bench_memory() {
  local round gibibytes
  for ((round = 0; round < rounds; round++)); do
    for gibibytes in 1 10; do
      mbrfs create data.img --size 11G
      mbrfs write data.img table ,
      attach mbrfs
      dd if=/dev/zero of="$part" bs=1M count=$((gibibytes * 1024)) status=none
      record "memory.$gibibytes" "$(peak_memory)"
      mbrfs unmount mnt
      rm data.img
    done
  done
  row 'Peak memory, copying 10 GiB' "$(shown memory.10 MB)" '100 MB' \
    "$(median memory.10) / 100" 'times as much'
  row 'The same' "$(shown memory.10 MB)" "copying 1 GiB $(shown memory.1 MB)" \
    "$(median memory.10) / $(median memory.1)" 'times as much'
}
