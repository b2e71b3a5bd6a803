/* Runs ATmega328P firmware in simavr, with its serial port on the standard streams:
 * run-avr FIRMWARE.elf
 *
 * The simavr command itself takes no input, and rewrites the output.
 */
#include <stdio.h>
#include <unistd.h>

#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>

static avr_irq_t *serial;
static int has_room;

static void print(avr_irq_t *irq, uint32_t byte, void *stream)
{
    fputc((int)byte, stream);
}

static void feed(avr_irq_t *irq, uint32_t value, void *stream)
{
    int byte;
    has_room = 1;
    while (has_room && (byte = fgetc(stream)) != EOF) avr_raise_irq(serial + UART_IRQ_INPUT, (uint32_t)byte);
}

static void pause_feeding(avr_irq_t *irq, uint32_t is_full, void *unused)
{
    if (is_full) has_room = 0;
}

int main(int argc, char **argv)
{
    /* simavr logs to standard output, which is kept for the firmware. */
    FILE *output = fdopen(dup(1), "wb");
    elf_firmware_t firmware = {.frequency = 16000000};
    uint32_t no_flags = 0;
    avr_t *avr;
    int state;

    dup2(2, 1);
    if (argc != 2 || elf_read_firmware(argv[1], &firmware) != 0) return 2;
    avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    avr_load_firmware(avr, &firmware);
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
    serial = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), 0);
    avr_irq_register_notify(serial + UART_IRQ_OUTPUT, print, output);
    avr_irq_register_notify(serial + UART_IRQ_OUT_XON, feed, stdin);
    avr_irq_register_notify(serial + UART_IRQ_OUT_XOFF, pause_feeding, NULL);
    do state = avr_run(avr);
    while (state != cpu_Done && state != cpu_Crashed);
    return state == cpu_Crashed;
}
