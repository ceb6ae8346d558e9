namespace SimGrid.Rig;

/// <summary>
/// Stands in for a second node of a network file system that keeps locks to each node, as NFS with <c>local_lock</c> and Lustre
/// with <c>localflock</c> do. A command run there has another host name, and every lock that it asks for is granted.
/// </summary>
public static class OtherNode
{
    public const string Name = "node2";

    private const string Source = """
        #include <fcntl.h>
        #include <stdarg.h>
        #include <sys/syscall.h>
        #include <unistd.h>

        int flock(int file, int operation) { return 0; }

        int fcntl(int file, int command, ...) {
            va_list rest;
            va_start(rest, command);
            struct flock *lock = va_arg(rest, struct flock *);
            va_end(rest);
            switch (command) {
                case F_GETLK:
                    lock->l_type = F_UNLCK;
                    return 0;
                case F_SETLK:
                case F_SETLKW:
                    return 0;
                default:
                    return syscall(SYS_fcntl, file, command, lock);
            }
        }

        int fcntl64(int file, int command, ...) __attribute__((alias("fcntl")));
        """;

    /// <summary>The words to put before a command. It needs a C compiler and the right to make namespaces.</summary>
    public static async Task<string[]> Create(string folder)
    {
        var source = Path.Combine(folder, "no-locks.c");
        var library = Path.ChangeExtension(source, "so");
        await File.WriteAllTextAsync(source, Source);
        await Child.Succeed("gcc", "-shared", "-fPIC", "-o", library, source);
        return ["unshare", "--uts", "sh", "-c", $"hostname {Name} && exec \"$@\"", "sh", "env", $"LD_PRELOAD={library}"];
    }
}
