int main(void)
{
#if defined(_WIN32)
    _setmode(0, _O_BINARY);
    _setmode(1, _O_BINARY);
    _setmode(2, _O_BINARY);
#endif
    tru_out_limit = TRU_IS_TERMINAL(1) ? 0 : sizeof tru_out;
    tru_program();
    tru_flush();
    if (!tru_message) return 0;
    if (tru_line) fprintf(stderr, "%s:%lu:%lu: error: %s\n", tru_file, tru_line, tru_column, tru_message);
    else fprintf(stderr, "%s: error: %s\n", tru_file, tru_message);
    return 1;
}
