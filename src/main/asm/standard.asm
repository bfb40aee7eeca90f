; Boots the active partition, with CS = 0, DL as it came and DS:SI at the partition's entry.
%include "common.inc"

        relocate
        xor si, si
        mov di, TABLE
        mov cl, 4
scan:   test byte [di], ACTIVE
        jz .next
        cmp dword [di + START], 0       ; that would be this sector again
        jz .next
        mov bx, several_active
        test si, si
        jnz fail
        mov si, di
.next:  add di, ENTRY
        loop scan
        mov bx, none_active
        test si, si
        jz fail

        mov eax, [si + START]
        call load
        jnz fail
        jmp 0:LOAD

fail:   call print
        int 0x18                        ; on to the next boot device
stop:   hlt
        jmp stop

        routines 3

none_active:    db "No partition is active.", 0
several_active: db "Several partitions are active.", 0
read_error:     db "Cannot read the partition.", 0
no_signature:   db "The partition has no boot signature.", 0

        pad
