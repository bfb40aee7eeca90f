; The boot record of scripts/demo: it prints a line and halts.
        org 0x7c00

        xor ax, ax
        mov ds, ax
        cli
        mov ss, ax
        mov sp, 0x7c00
        sti
        cld
        mov si, greeting
next:   lodsb
        test al, al
        jz done
        mov ah, 0x0e
        mov bx, 7
        int 0x10
        jmp next
done:   cli
        hlt
        jmp done

greeting:
        db "Hello from the boot record!", 0

        times 510 - ($ - $$) db 0
        dw 0xaa55
