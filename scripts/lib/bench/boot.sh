# shellcheck shell=bash
# Booting, beside QEMU.

# Both images send ! to port E9 at the goal, so QEMU's clock stops there and not at its exit.
make_boot_images() {
  mbrfs create record.img --size 64M
  mbrfs write record.img table $',16M,L,*\n,'
  printf '%s\n' "mov al, '!'" 'out 0xe9, al' cli hlt 'times 510-($-$$) db 0' 'dw 0xaa55' >record.asm
  nasm -o record.bin record.asm
  mbrfs write record.img part1 <record.bin
  mbrfs write record.img part2 <record.bin

  mbrfs create grub.img --size 64M
  mbrfs write grub.img table ,
  echo 'outb 0xe9 0x21' >early.cfg
  grub-mkimage -O i386-pc -p '(hd0,msdos1)/grub' -c early.cfg -o core.img biosdisk part_msdos ext2 iorw
  head -c 440 /usr/lib/grub/i386-pc/boot.img | mbrfs write grub.img bootstrap.bin
  dd if=core.img of=grub.img seek=1 conv=notrunc status=none
}

time_qemu() { # IMAGE [INTERFACE]
  rm -f port && mkfifo port
  qemu-system-i386 -accel tcg -m 256 -display none -nic none -debugcon file:port \
    -drive "file=$1.img,format=raw,if=${2:-ide}" 2>/dev/null &
  exec 3<>port
  timed "$1.qemu" 1 read -r -N 1 -t 60 -u 3
  exec 3<&-
  kill $! && wait $!
}

# Each changes sector 0 first, so that no read is served from an earlier run.
switch_and_boot() {
  local outcome
  edits=$((edits + 1))
  echo 1 >"mnt/part$((edits % 2 + 1)).active"
  read -r outcome <mnt/boot/outcome
  [[ $outcome == halted ]]
}

boot_grub() {
  local outcome
  echo "$((++edits))" >mnt/disk-id
  read -r outcome <mnt/boot/outcome
  [[ $outcome == waiting-for-key ]]
}

bench_boot() {
  local round instructions edits=0
  make_boot_images
  for ((round = 0; round < ${rounds:?}; round++)); do
    time_qemu record
    time_qemu grub

    mbrfs mount record.img mnt 2>/dev/null
    require_mounted mnt/boot
    timed record.first 1 switch_and_boot
    timed record.later 20 switch_and_boot
    timed record.warming 200 switch_and_boot
    timed record.warm 100 switch_and_boot
    mbrfs unmount mnt

    mbrfs mount grub.img mnt 2>/dev/null
    require_mounted mnt/boot
    timed grub.first 1 boot_grub
    timed grub.later 5 boot_grub
    instructions=$(jq .instructions mnt/boot/report.json)
    mbrfs unmount mnt
  done
  row_faster 'Switch the active flag and boot: first run of a mount' record.first record.qemu QEMU
  row_faster 'The same, the next 20 runs' record.later record.qemu QEMU
  row_faster 'The same, after 200 more' record.warm record.qemu QEMU
  row_faster "Boot to GRUB's prompt: first run of a mount" grub.first grub.qemu QEMU
  row_faster "The same, the next 5 runs ($(calculate \
    "$instructions / $(median grub.later) / 1000" .0f) million instructions a second)" \
    grub.later grub.qemu QEMU
}

# GRUB on ext4, with a Multiboot kernel that sends ! to port E9, and a module for it.
make_module_image() { # IMAGE MODULE
  mkdir -p "$1.d/grub"
  printf '%s\n' 'bits 32' 'org 0x100000' 'header: dd 0x1badb002, 0x10000, -(0x1badb002 + 0x10000)' \
    'dd header, header, 0, 0, entry' "entry: mov al, '!'" 'out 0xe9, al' cli hlt >kernel.asm
  nasm -o "$1.d/kernel" kernel.asm
  cp "$2" "$1.d/module"
  printf '%s\n' 'multiboot /kernel' 'module /module' boot >"$1.d/grub/grub.cfg"
  mbrfs create "$1.img" --size 128M
  mbrfs write "$1.img" table ',,L,*'
  mkfs.ext4 -qF -b 4096 -d "$1.d" -E offset=$((1 << 20)) "$1.img" 127M
  grub-mkimage -O i386-pc -p '(hd0,msdos1)/grub' -o core.img biosdisk part_msdos ext2 normal multiboot gzio
  head -c 440 /usr/lib/grub/i386-pc/boot.img | mbrfs write "$1.img" bootstrap.bin
  dd if=core.img of="$1.img" seek=1 conv=notrunc status=none
  rm -r "$1.d"
}

bench_load() {
  local round image
  # Java's own classes are at hand, and pack about as well as an initrd does.
  head -c 48000000 "$(dirname "$(readlink -f "$(command -v java)")")/../lib/modules" >module
  gzip <module >module.gz
  make_module_image plain module
  make_module_image packed module.gz
  for ((round = 0; round < rounds; round++)); do
    for image in plain packed; do
      time_qemu "$image" virtio
      timed "$image.mbrfs" 1 mbrfs boot "$image.img" expect=kernel
    done
  done
  row_faster 'mbrfs boot: GRUB loads a kernel and a 48 MB module from ext4' plain.mbrfs plain.qemu QEMU
  row_faster 'The same, and GRUB unpacks the module' packed.mbrfs packed.qemu QEMU
  rm module module.gz plain.img packed.img
}
