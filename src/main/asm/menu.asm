; Lists the partitions and boots the one whose number is typed, after making it the only active
; one. N boots the next disk. With one partition and no next disk, it does not ask.
%include "common.inc"

DISKS   equ 0x475                       ; the BIOS's count of hard disks

        relocate
        mov di, TABLE
        mov bl, '1'
list:   cmp [di + TYPE], ch             ; relocate has left CX at 0; CL counts the partitions
        jz .next
        inc cx
        mov si, di
        mov al, bl                      ; a line such as "2*83": number, flag and type
        call putc
        mov al, ' '
        cmp [di], ch
        jns .type
        mov al, '*'
.type:  call putc
        mov al, [di + TYPE]
        aam 16
        call digit
        call digit
        call newline
.next:  add di, ENTRY
        inc bx
        cmp bl, '5'
        jb list

        mov al, dl
        sub al, 0x7f
        cmp al, [DISKS]
        sbb dh, dh                      ; -1 if there is a next disk, else 0
        mov bx, next_disk
        jc tell
        mov bx, no_signature
        jcxz give_up
        loop ask
        call try_partition
give_up:
        call print
        int 0x18                        ; on to the next boot device

chain:  inc dx
        xor eax, eax
        call load
        jz enter
        dec dx
tell:   call print
ask:    mov al, '>'
        call putc
        mov ah, 0
        int 0x16
        call putc
        xchg ax, cx
        call newline
        xchg ax, cx
        and ah, dh
        cmp ah, 0x31                    ; the scan code of N
        je chain
        sub al, '1'
        cmp al, 4
        jae ask
        cbw
        imul si, ax, ENTRY
        add si, TABLE
        cmp [si + TYPE], ah
        jz ask
        push tell

; Boots the partition whose entry is at SI, or returns with a message in BX.
try_partition:
        mov eax, [si + START]
        call load
        jnz putc.done
        xor eax, eax
        xchg al, [si]
        xor al, ACTIVE                  ; AL collects the flags that change
        mov bx, TABLE + 2               ; so that BL wraps round after the fourth entry
.clear: or al, [bx - 2]
        mov [bx - 2], ah
        add bl, ENTRY
        jnc .clear
        mov byte [si], ACTIVE
        test al, al
        jz enter
        mov al, 0
        mov bx, HOME
        mov di, WRITE << 8 | 1
        call transfer                   ; a disk that cannot be written still boots
enter:  jmp 0:LOAD

; Swaps AL and AH, and prints the hex digit that is then in AL.
digit:  xchg al, ah
        cmp al, 10
        sbb al, 0x69
        das
        jmp putc

        routines 1

next_disk:      db "N next disk", 0
read_error:     db "Read error", 0
no_signature:   db "Not bootable", 0

        pad
