; What both MBRs share. They need a 386, and keep no variable inside their own sector, so that
; the copy in memory can be written back to the disk.
        bits 16
        cpu 386

HOME    equ 0x0600              ; where the MBR moves to
LOAD    equ 0x7c00              ; where boot sectors are loaded and entered
TABLE   equ HOME + 0x1be
ENTRY   equ 16
ACTIVE  equ 0x80
TYPE    equ 4                   ; the fields of an entry
START   equ 8
SECTORS equ 12
READ    equ 2                   ; the functions of INT 13h
WRITE   equ 3

        org HOME

; Sets up everything but DL, moves to HOME and goes on there.
%macro relocate 0
        xor ax, ax
        mov ss, ax              ; holds off interrupts until SP is set too
        mov sp, LOAD
        mov ds, ax
        mov es, ax
        sti
        cld
        mov si, sp
        mov di, HOME
        mov cx, 256
        rep movsw
        jmp 0:%%moved
%%moved:
%endmacro

; The parameter is how often a read is tried.
%macro routines 1
; Loads sector EAX of drive DL. Returns with ZF set if it is a boot sector, else with a message in
; BX. A signature alone is not enough: an extended partition has one, but no code.
load:   mov bx, LOAD
        mov di, READ << 8 | 1
%rep %1 - 1
        call transfer
        jnc .loaded
        pusha
        mov ah, 0               ; reset the drive
        int 0x13
        popa
%endrep
        call transfer
.loaded:
        mov ax, [bx]
        mov bx, read_error
        jc .refuse
        mov bx, no_signature
        test ax, ax
        jz .refuse
        cmp word [LOAD + 510], 0xaa55
        ret
.refuse:
        test bx, bx
        ret

; Moves sector EAX of drive DL to or from BX. DI is AX for the call by CHS. Sets CF on failure.
transfer:
        pushad
        mov bp, sp
        push dword 0            ; the disk address packet
        push eax
        push ds
        push bx
        push 1
        push 16
        mov si, sp
        mov ah, 0x41
        mov bx, 0x55aa
        int 0x13
        jc .by_chs
        cmp bx, 0xaa55
        jne .by_chs
        shr cx, 1               ; bit 0: it takes packets
        lea ax, [di + 0x3fff]   ; AH = 42h or 43h, AL = 0
        jc .call
.by_chs:
        push di
        mov ah, 8
        int 0x13
        push ds                 ; for a floppy, that has changed ES and DI
        pop es
        pop di
        jc .done
        and cx, 63              ; sectors per track
        mov al, dh
        inc ax                  ; heads
        mul cl
        xchg ax, bx             ; sectors per cylinder
        mov ax, [si + 8]
        mov dx, [si + 10]
        cmp dx, bx
        jae .too_far
        div bx
        cmp ah, 4               ; there are 1024 cylinders
.too_far:
        cmc
        jc .done
        xchg ax, dx
        div cl
        mov ch, dl
        shl dh, 6
        mov cl, dh
        add cl, ah
        inc cx                  ; sectors count from 1
        mov dh, al
        mov dl, [bp + 20]
        mov bx, [si + 4]
        xchg ax, di
.call:  int 0x13
.done:  mov sp, bp
        popad
        ret

; Prints the text at BX, up to a zero, and ends the line.
print:  mov al, [bx]
        inc bx
        test al, al
        jz newline
        push print
        jmp putc
newline:
        mov al, 13
        call putc
        mov al, 10
; Prints the character in AL.
putc:   pusha
        mov ah, 0x0e
        mov bx, 7
        int 0x10
        popa
.done:  ret
%endmacro

%macro pad 0
        times 440 - ($ - $$) db 0
%endmacro
