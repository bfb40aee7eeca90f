; A kernel for both versions of Multiboot, as a flat file. It prints "multiboot" and halts.
        bits 32
        org 0x100000

first:  dd 0x1badb002, 0x10000, -(0x1badb002 + 0x10000), first, first, 0, 0, entry
        align 8
second: dd 0xe85250d6, 0, .end - second, -(0xe85250d6 + .end - second) & 0xffffffff
        dd 2, 24, second, first, 0, 0
        dd 3, 12, entry, 0
        dd 0, 8
.end:
        times 0x100 - ($ - $$) db 0
entry:  mov esi, text
        mov ecx, 10
        mov dx, 0xe9
        rep outsb
        hlt
text:   db "multiboot", 10
