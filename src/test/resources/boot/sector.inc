; Macros for the small boot sectors of the tests.

; Sets up all that the firmware does not promise.
%macro setup 0
        jmp 0:%%here
%%here: xor ax, ax
        mov ds, ax
        mov es, ax
        mov ss, ax
        mov sp, 0x7c00
        cld
%endmacro

; Moves to 0x600, and goes on there. Labels keep their old addresses.
%macro relocate 0
        mov si, 0x7c00
        mov di, 0x600
        mov cx, 256
        rep movsw
        jmp 0:%%here - 0x7600
%%here:
%endmacro

; Reads by CHS from the first track of drive DL: sector, buffer and perhaps a count.
%macro read 2-3 1
        mov ax, 0x200 + %3
        mov cx, %1
        mov dh, 0
        mov bx, %2
        int 0x13
%endmacro

; Prints text, and changes nothing.
%macro say 1+
        call say_inline
        db %1, 0
%endmacro

; Prints 16-bit values in hex, and changes nothing.
%macro show 1-*
%rep %0
        push word %1
        call show_word
%rotate 1
%endrep
%endmacro

; Prints AX and the carry flag.
%macro status 0
        call show_status
%endmacro

%macro stop 0
        cli
        hlt
%endmacro

; Goes on in flat 32-bit code.
%macro protect 0
        cli
        lgdt [%%gdt]
        mov eax, cr0
        inc ax
        mov cr0, eax
        jmp 8:%%wide
%%gdt:  dw 31, %%gdt, 0, 0
        dq 0x00cf9a000000ffff, 0x00cf92000000ffff, 0x00009a000000ffff
        bits 32
%%wide: mov ax, 16
        mov ds, eax
        mov es, eax
        mov ss, eax
%endmacro

; Goes back to real mode. ES keeps its limit of 4 GiB.
%macro unprotect 0
        jmp 24:%%narrow
        bits 16
%%narrow:
        mov eax, cr0
        dec ax
        mov cr0, eax
        jmp 0:%%real
%%real: xor ax, ax
        mov ds, ax
        mov es, ax
        mov ss, ax
%endmacro

; Comes at the end of the code, unless it has been put elsewhere.
%macro routines 0
%ifndef HAS_ROUTINES
%define HAS_ROUTINES
        bits 16
say_inline:
        pushf
        pusha
        mov bp, sp
        mov si, [bp + 18]
.next:  cs lodsb
        test al, al
        jz .done
        call putc
        jmp .next
.done:  mov [bp + 18], si
        popa
        popf
        ret
show_status:
        pushf
        show ax
        push ax
        sbb ax, ax
        show ax
        pop ax
        popf
        ret
show_word:
        pushf
        pusha
        mov bp, sp
        mov cx, 4
.digit: rol word [bp + 20], 4
        mov al, [bp + 20]
        and al, 15
        cmp al, 10
        sbb al, 0x69
        das
        call putc
        loop .digit
        mov al, ' '
        call putc
        popa
        popf
        ret 2
putc:   mov ah, 0x0e
        mov bx, 7
        int 0x10
        ret
%endif
%endmacro
