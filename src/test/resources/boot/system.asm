; The frame for cases that change the processor's mode. Each starts in ring 0 with flat segments and
; fresh tables, and ends in an exception, whose handler prints a record to port E9h. After a triple
; fault the record is empty, and the next boot goes on with the next case.
        org 0x7c00
        bits 16

long_exit equ 0x0600            ; where a 64-bit handler goes on, in 32-bit code
long_rip  equ 0x0608
long_cs   equ 0x0610
gdt       equ 0x1000
idt       equ 0x1100
tss       equ 0x2000
other_tss equ 0x2100
spare_tss equ 0x2200            ; for the double fault
record    equ 0x2400
stacks    equ 0x3100            ; 0x100 apart: those of the TSS, then those that cases start with
root      equ 0x50000           ; page tables, of which the first levels also map this program
pointers  equ 0x51000
directory equ 0x52000
table     equ 0x53000
own_pages equ 0x54000
window    equ 0x40060000        ; two pages that the cases map
frame1    equ 0x60000
frame2    equ 0x62000
counter   equ 0x200000          ; where the BIOS leaves it alone

%define CODE(ring) (0x08 + 17 * (ring))
%define DATA(ring) (0x10 + 17 * (ring))
%define STACK(ring) (stacks + 0x400 + 0x100 * (ring))
TASK    equ 0x48
CODE64  equ 0x58
A       equ 0x60
B       equ 0x68
C       equ 0x70
SPARE   equ 0x78
EFER    equ 0xc0000080
VECTORS equ 0x21
%define at(label) (label - $$ + 0x7c00)

%macro put 2                    ; address, eight bytes
        mov dword [%1], (%2) & 0xffffffff
        mov dword [%1 + 4], (%2) >> 32
%endmacro
%macro describe 5               ; selector, base, limit, access byte, flags
        mov dword [gdt + %1], ((%2) & 0xffff) << 16 | (%3) & 0xffff
        mov dword [gdt + %1 + 4], (%5) << 20 | (%3) & 0xf0000 | (%4) << 8 | (%2) >> 16
%endmacro
%macro gate 5                   ; address, selector, label, access byte, parameters or stack
        mov dword [%1], (%2) << 16 | at(%3)
        mov dword [%1 + 4], (%4) << 8 | %5
%endmacro
%macro set_bits 2               ; control register, bits
        mov eax, %1
        or eax, %2
        mov %1, eax
%endmacro
%macro set_msr 2
        mov ecx, %1
        mov eax, (%2) & 0xffffffff
        mov edx, (%2) >> 32
        wrmsr
%endmacro
%macro ring 2                   ; ring, flags
        mov eax, %1
        mov edx, %2
        call enter_ring
%endmacro
%macro virtual 1                ; flags
        push at(%%code) >> 4
        push %1
        jmp enter_virtual
        align 16
        bits 16
%%code:
%endmacro

        xor ax, ax
        mov ds, ax
        mov ss, ax
        mov sp, 0x7c00
        mov cx, 4
.load:  mov ah, 0x42
        mov si, packet
        int 0x13
        add word [packet + 6], 127 * 32
        add word [packet + 8], 127
        loop .load
        mov dword [long_exit], from_long
        mov word [long_exit + 4], CODE(0)
        cli
        mov al, 0xff
        out 0x21, al
        lgdt [cs:first_gdtr]
        mov eax, 1
        mov cr0, eax
        jmp CODE(0):next_case

packet: dw 16, 127, 0, 0x7e0, 1, 0, 0, 0
first_gdtr: dw 0x7f, model, 0
gdtr:   dw 0x7f, gdt, 0
idtr:   dw VECTORS * 8 - 1, idt, 0
long_idtr: dw VECTORS * 16 - 1, idt, 0
no_idtr: dw 0, 0, 0
flat:   dw DATA(0)
model:  dq 0
%assign n 0
%rep 4
        dq 0x00cf9b000000ffff | n << 45, 0x00cf93000000ffff | n << 45
%assign n n + 1
%endrep
        dw 0x7f, tss, 0x8900, 0, 0, 0, 0, 0
        dq 0x00af9b000000ffff, 0, 0, 0
        dw 0x67, spare_tss, 0x8900, 0
        times 510 - ($ - $$) db 0
        dw 0xaa55

        bits 32
next_case:
        mov eax, 0x11
        mov cr0, eax
        mov eax, DATA(0)
        mov ds, eax
        mov es, eax
        mov fs, eax
        mov gs, eax
        mov ss, eax
        mov esp, STACK(0)
        cld
        xor eax, eax
        mov cr2, eax
        mov edi, gdt
        mov ecx, 0x3000 / 4
        rep stosd
        mov edi, root
        mov ecx, 0x5000 / 4
        rep stosd
        put long_rip, 0
        mov [long_cs], eax
        put frame1 + 0xff8, 0x1122334455667788
        put frame1 + 0x1000, 0x0123456789abcdef
        put frame2, 0x99aabbccddeeff00
        mov esi, model
        mov edi, gdt
        mov ecx, 0x80
        rep movsb
        lgdt [gdtr]
        mov eax, CODE(0) << 16 | at(handlers)
.gate:  mov [idt + 8 * ecx], eax
        mov dword [idt + 8 * ecx + 4], 0x8e00
        add eax, 16
        inc ecx
        cmp ecx, VECTORS
        jb .gate
        lidt [idtr]
%assign n 0
%rep 3
        put tss + 4 + 8 * n, DATA(n) << 32 | stacks + 0x100 * n
%assign n n + 1
%endrep
        mov word [tss + 0x66], 0x68
        mov ax, TASK
        ltr ax
        mov edi, other_tss
        mov eax, landing
        call fill_task
        mov edi, spare_tss
        mov eax, handlers + 8 * 16
        call fill_task
        mov al, '|'
        out 0xe9, al
        mov eax, [counter]
        inc dword [counter]
        push dword [cases + 4 * eax]
        xor eax, eax
        mov edx, eax
        mov ebx, 0x0b0b0b0b
        mov ebp, ebx
        ret

fill_task:                      ; at EDI, to start at EAX
        mov dword [edi + 4], stacks
        mov dword [edi + 8], DATA(0)
        mov dword [edi + 0x1c], root
        mov [edi + 0x20], eax
        mov dword [edi + 0x24], 2
        mov dword [edi + 0x28], 0x12345678
        mov dword [edi + 0x38], STACK(4)
        mov dword [edi + 0x4c], CODE(0)
        mov dword [edi + 0x50], DATA(0)
        ret

enter_ring:                     ; EAX, with the flags in EDX
        pop esi
        imul ecx, eax, 17
        add ecx, DATA(0)
        mov ds, ecx
        mov es, ecx
        push ecx
        shl eax, 8
        add eax, STACK(0)
        push eax
        push edx
        sub ecx, 8
        push ecx
        push esi
        iretd

enter_virtual:
        pop eax
        pop ecx
        push 0x44
        push 0x33
        push 0x22
        push 0x11
        push 0x100
        push STACK(3) - 0x1000
        or eax, 1 << 17
        push eax
        push ecx
        push 0
        iretd

; Each of these maps the first mebibyte for all rings, and leaves the window to the case.
map_narrow:
        mov dword [root], own_pages + 0x27
        mov eax, 0x67
        mov edi, own_pages
.page:  stosd
        add eax, 0x1000
        cmp eax, 0x100000
        jb .page
        jmp set_root
map_long:
        mov dword [root], pointers + 0x27
        mov dword [pointers], own_pages + 0x27
        mov eax, CODE64 << 16 | at(long_handlers)
        mov edi, idt
.gate:  mov [edi], eax
        put edi + 4, 0x8e00
        mov dword [edi + 12], 0
        add eax, 16
        add edi, 16
        cmp edi, idt + VECTORS * 16
        jb .gate
        put tss + 4, stacks
        put tss + 0x24, stacks + 0x208
        jmp map_own
map_pae:
        mov dword [root], own_pages + 1
map_own:
        mov dword [own_pages], 0xe7
        set_bits cr4, 0x20
set_root:
        mov eax, root
        mov cr3, eax
        ret

landing: ud2
        bits 64
long_landing:
        call near long_handler
        align 16
long_handlers:
%rep VECTORS
        call near long_handler
        align 16
%endrep
long_handler:
        pop qword [long_rip]
        sub qword [long_rip], 5
        mov [long_cs], cs
        jmp far dword [long_exit]

        bits 32
from_long:
        mov ss, [cs:flat]
        push dword [ss:long_rip]
        jmp caught
        align 16
handlers:
%assign n 0
%rep VECTORS
%if n != 8 && (n < 10 || n > 14)
        push 0
%endif
        push n
        jmp caught
        align 16
%assign n n + 1
%endrep

; The record: eight registers, the vector, the error code and twelve words of stack, then the rest.
caught: pushad
        mov eax, ds
        mov ds, [cs:flat]
        lgdt [gdtr]
        mov [record + 88], eax
        mov [record + 92], es
        mov [record + 96], fs
        mov [record + 100], gs
        mov [record + 104], ss
        str [record + 108]
        sldt [record + 112]
        mov eax, cr0
        mov [record + 116], eax
        btr eax, 31
        mov cr0, eax
        mov eax, cr2
        mov [record + 120], eax
        mov ebx, record
.word:  pop dword [ebx]
        add ebx, 4
        cmp ebx, record + 88
        jb .word
        mov ss, [flat]
        mov esp, STACK(6)
        pushfd
        and dword [esp], ~0x8d5
        pop dword [record + 124]
        cld
        call hide_differences
        mov ebp, shown
.range: mov esi, [ebp]
        mov ecx, [ebp + 4]
        call words
        add ebp, 8
        cmp ebp, shown.end
        jb .range
        push 2
        popfd
        xor eax, eax
        lldt ax
        mov cr4, eax
        set_msr EFER, 0
        jmp CODE(0):next_case

; QEMU does not set RF in a frame, EXT in an error code, or P beside RSVD in a page fault's, and in
; long mode it doubles a gate's number. Which entries a processor marks as accessed on the way to a
; page fault is its own affair.
hide_differences:
%ifdef EXACT
        ret
%endif
        mov eax, [record + 32]
        cmp eax, 0x100
        jae .long
        btr dword [record + 48], 16
        btr dword [tss + 0x24], 16
        cmp eax, 14
        je .paged
        btr dword [record + 36], 0
        ret
.long:  cmp dword [record + 36], 0x20 * 16 + 2
        jne .flags
        mov dword [record + 36], 0x20 * 8 + 2
.flags: btr dword [record + 52], 16
        btr dword [record + 60], 16
        cmp eax, long_handlers + 14 * 16
        je .paged
        ret
.paged: bt dword [record + 36], 3
        jnc .marks
        bts dword [record + 36], 0
.marks: mov ebp, shown.entries
.entry: mov esi, [ebp]
        and dword [esi], ~0x60
        add ebp, 8
        cmp ebp, shown.end
        jb .entry
        ret

shown:  dd record, 32, long_rip + 4, 2, gdt + TASK + 4, 1, gdt + A, 6
        dd tss, 1, tss + 0x20, 16, other_tss, 1
        dd frame1 + 0xff8, 4, frame2, 2
.entries:
        dd root + 0x400, 1, pointers + 8, 1, directory, 1
        dd table + 0x180, 1, table + 0x184, 1, table + 0x300, 1, table + 0x308, 1
.end:

words:  lodsd
        mov edx, eax
        or al, 1
        bsr ebx, eax
        and ebx, ~3
.digit: xchg ecx, ebx
        mov eax, edx
        shr eax, cl
        xchg ecx, ebx
        and eax, 15
        mov al, [digits + eax]
        out 0xe9, al
        sub ebx, 4
        jns .digit
        mov al, ' '
        out 0xe9, al
        loop words
        ret
digits: db "0123456789abcdef"

finish: mov esi, .text
        mov ecx, 4
        mov dx, 0xe9
        rep outsb
        hlt
.text:  db "end", 10

; CASES
        times 512 * (1 + 4 * 127) - ($ - $$) db 0
