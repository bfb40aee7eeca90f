package mbrfs.system;

import java.util.List;

/**
 * One way to start a kernel.
 *
 * @param config the file that has its command line
 * @param menu the same for entries among which the user chooses
 * @param isDefault whether it is known to start when nobody chooses
 * @param mayHaveInitrd false only where the loader surely passes none
 */
record BootEntry(
    Location config,
    Location menu,
    boolean isDefault,
    List<BootFile> files,
    CommandLine commandLine,
    boolean mayHaveInitrd) {}
