; A boot record for tests. It shows what the MBR handed over, then halts:
;     VBR p1 DL=80 CS=0000 TYPE=0C LBA=00000800
; Assemble with -DTAG='"p1"'. TYPE and LBA come from the entry at DS:SI.
        bits 16
        org 0x7c00

        mov ecx, [si + 8]
        mov dh, [si + 4]
        mov bp, cs
        jmp 0:save
save:   xor ax, ax
        mov ds, ax
        mov ss, ax
        mov sp, 0x7c00
        cld
        mov [values], dl
        mov [values + 1], bp
        mov [values + 3], dh
        mov [values + 4], ecx

        mov si, template
        mov di, values
next:   lodsb
        cmp al, 4
        ja literal
        cbw
        mov bp, ax
        test bp, bp
        jz stop
        push ax
number: mov al, [ds:di + bp - 1]
        aam 16
        xchg al, ah
        call digit
        mov al, ah
        call digit
        dec bp
        jnz number
        pop ax
        add di, ax
        jmp next
literal:
        call print
        jmp next
stop:   cli
        hlt
        jmp stop

digit:  mov bx, digits
        xlatb
print:  pusha
        mov ah, 0x0e
        mov bx, 7
        int 0x10
        popa
        ret

digits: db "0123456789ABCDEF"
; A byte from 1 to 4 stands for the next value, of that many bytes.
template:
        db "VBR ", TAG, " DL=", 1, " CS=", 2, " TYPE=", 1, " LBA=", 4, 0
values: times 8 db 0

        times 510 - ($ - $$) db 0
        dw 0xaa55
