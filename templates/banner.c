/* {{ file }}, compiled from {{ language }} by tru2c.
 *
 * This is standalone {% if wide %}C99{% else %}C89{% endif %}. The runtime comes first, and the program last.
 * It belongs to whoever compiled it: tru2c sets no conditions on it.
 */
