; The frame for generated instructions, in real mode (WIDTH 16) or protected mode (WIDTH 32).
; For each case it prints a line to port E9h: registers, flags, scratch memory and any exception.
        org 0x7c00
        bits 16

scratch equ 0x0800
vector  equ scratch + 40
resume  equ 0x0900
mask    equ 0x0904
stack   equ 0x7000
CODE    equ (WIDTH - 16) / 2
DATA    equ WIDTH - 16

%assign number 0
; EAX ECX EDX EBX EBP ESI EDI, flags, two words of scratch memory, and the flags to show
%macro given 11
%assign number number + 1
case %+ number:
        call load
        dd %1, %2, %3, %4, %5, %6, %7, %8, %9, %10
        dw (%11) & 0xffff, .over
%endmacro
%macro show 0
.over:  call dump
%endmacro

        xor ax, ax
        mov ds, ax
        mov es, ax
        mov ss, ax
        mov esp, stack
        mov ah, 0x42
        mov si, packet
        int 0x13
        cli
%if WIDTH == 16
%assign n 0
%rep 7
        mov dword [4 * n], handlers + 4 * n
%assign n n + 1
%endrep
%else
        lgdt [gdtr]
        lidt [idtr]
        mov eax, cr0
        inc ax
        mov cr0, eax
%endif
        jmp CODE:start

packet: dw 16, 65, 0x7e00, 0, 1, 0, 0, 0
gdtr:   dw 23, gdt, 0
gdt:    dq 0, 0x00cf9a000000ffff, 0x00cf92000000ffff
idtr:   dw 7 * 8 - 1, idt, 0
idt:
%assign n 0
%rep 7
        dw handlers + 4 * n, CODE, 0x8e00, 0
%assign n n + 1
%endrep

        bits WIDTH
handlers:
%assign n 0
%rep 7
        push n + 1
        jmp short caught
%assign n n + 1
%endrep
caught: pop word [vector]
        mov esp, stack
        jmp [resume]

; Takes the inputs from behind the call, and returns behind them.
load:   movzx esi, word [esp]
        add word [esp], 44
        mov edi, scratch
        mov ecx, 5
        cld
.fill:  mov eax, [esi + 32]
        stosd
        mov eax, [esi + 36]
        stosd
        loop .fill
        and dword [edi], 0
        movzx eax, word [esi + 42]
        mov [resume], eax
        mov ax, [esi + 40]
        mov [mask], ax
        push dword [esi + 28]
        popfd
        mov eax, [esi]
        mov ecx, [esi + 4]
        mov edx, [esi + 8]
        mov ebx, [esi + 12]
        mov ebp, [esi + 16]
        mov edi, [esi + 24]
        mov esi, [esi + 20]
        ret

dump:   pushfd
        pushad
        cld
        mov ax, [mask]
        and [esp + 32], ax
        mov esi, esp
        mov ecx, 9
        call words
        mov esi, scratch
        mov ecx, 11
        call words
        mov al, 10
        out 0xe9, al
        add esp, 36
%if WIDTH == 16
        pop ax
%else
        pop eax
%endif
        mov esp, stack
        jmp eax

words:  lodsd
        mov edx, eax
        mov bl, 8
.digit: rol edx, 4
        mov al, dl
        and al, 15
        add al, '0'
        cmp al, '9'
        jbe .out
        add al, 7
.out:   out 0xe9, al
        dec bl
        jnz .digit
        mov al, ' '
        out 0xe9, al
        loop words
        ret

        times 510 - ($ - $$) db 0
        dw 0xaa55

start:  mov ax, DATA
        mov ds, ax
        mov es, ax
        mov fs, ax
        mov gs, ax
        mov ss, ax
        mov edi, stack - 256
        mov ecx, 512
        cld
        rep stosb
; CASES
        mov esi, done
        mov ecx, 4
        mov dx, 0xe9
        rep outsb
        hlt
done:   db "end", 10
        times 0x8400 - ($ - $$) db 0
