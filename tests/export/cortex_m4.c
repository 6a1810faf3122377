/* Starts a program on QEMU's mps2-an386 board, with the floating-point unit on. */
#include <stdint.h>

extern void _start(void);

static void start(void)
{
    *(volatile uint32_t *)0xE000ED88 |= 0xFUL << 20;
    __asm__ volatile("dsb; isb");
    _start();
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t stack;
    void (*start)(void);
} vectors = {0x20400000, start};
