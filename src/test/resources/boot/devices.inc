; Macros for programs that use the devices. They need sector.inc.

; Writes bytes to a port.
%macro put 2-*
        mov dx, %1
%rep %0 - 1
%rotate 1
        mov al, %1
        out dx, al
%endrep
%endmacro

; Prints a port's byte, or some bits of it.
%macro get 1-2 0xff
        mov dx, %1
        in al, dx
        and ax, %2
        show ax
%endmacro

; Waits for some bits of a port to have a value.
%macro await 3
        mov dx, %1
%%poll: in al, dx
        and al, %2
        cmp al, %3
        jne %%poll
%endmacro

%macro clock 2
        put 0x70, %1
        put 0x71, %2
%endmacro

%macro get_clock 1-2 0xff
        put 0x70, %1
        get 0x71, %2
%endmacro

; Prints the next byte from the keyboard controller.
%macro get_reply 0
        await 0x64, 1, 1
        get 0x60
%endmacro

; Gives the first ATA disk a command: with its count and 28-bit address.
%macro ata 3
        put 0x1f6, 0xe0 | (%3) >> 24
        put 0x1f2, %2
        put 0x1f3, (%3) & 0xff
        put 0x1f4, (%3) >> 8 & 0xff
        put 0x1f5, (%3) >> 16 & 0xff
        put 0x1f7, %1
        await 0x3f6, 0x80, 0
%endmacro

; Moves the disk's next sector to an address, and prints a checksum of it.
%macro ata_in 1
        mov di, %1
        call ata_sector
%endmacro

%macro ata_out 1
        await 0x3f6, 0x88, 8
        mov si, %1
        mov dx, 0x1f0
        mov cx, 256
        rep outsw
        await 0x3f6, 0x80, 0
%endmacro

; Lets so many timer ticks pass.
%macro sleep 1
        push cx
        mov cx, %1
        call sleep_ticks
        pop cx
%endmacro

; Empties the BIOS's buffer of keys.
%macro flush 0
%%more: mov ah, 1
        int 0x16
        jz %%done
        mov ah, 0
        int 0x16
        jmp %%more
%%done:
%endmacro

; Points a vector at a label, and keeps the old handler at 600h.
%macro hook 2
        mov eax, [4 * %1]
        mov [0x600], eax
        mov dword [4 * %1], %2
%endmacro

%macro chain 0
        jmp far [cs:0x600]
%endmacro

%macro device_routines 0
ata_sector:
        await 0x3f6, 0x88, 8
        mov si, di
        mov dx, 0x1f0
        mov cx, 128
        rep insd
        mov cx, 256
        xor bx, bx
.sum:   lodsw
        rol bx, 1
        add bx, ax
        loop .sum
        show bx
        ret
sleep_ticks:
        add cx, [0x46c]
.wait:  sti
        hlt
        cmp cx, [0x46c]
        jne .wait
        ret
%endmacro
