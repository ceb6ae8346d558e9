using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace SimGrid.Scripts.Interpreters;

/// <summary>A process and all that it starts. Windows kills them when this is disposed, or when SimGrid itself ends.</summary>
internal sealed class WindowsJob : IDisposable
{
    private const int ProcessList = 3;
    private const int ExtendedLimits = 9;
    private const uint KillOnClose = 0x2000;
    private const int MostListed = 64;
    private const uint QueryLimitedInformation = 0x1000;

    // JOBOBJECT_BASIC_PROCESS_ID_LIST has two counts of 32 bits before the ids.
    private const int ListHeader = 1;

    private readonly SafeFileHandle _job = CreateJobObjectW(0, 0);

    /// <remarks>If Windows refuses, the interpreter still ends when it next finds its line closed.</remarks>
    public WindowsJob(Process process)
    {
        var limits = new Limits { Flags = KillOnClose };
        _ = SetInformationJobObject(_job, ExtendedLimits, ref limits, Marshal.SizeOf<Limits>());
        _ = AssignProcessToJobObject(_job, process.SafeHandle);
    }

    /// <summary>The memory of its largest process. Rscript.exe and a virtual environment's python.exe only launch that.</summary>
    public long LargestBytes()
    {
        var list = new long[ListHeader + MostListed];
        if (!_job.IsClosed)
        {
            _ = QueryInformationJobObject(_job, ProcessList, list, list.Length * sizeof(long), 0);
        }

        return list.Skip(ListHeader).Where(id => id != 0).Select(BytesOf).DefaultIfEmpty().Max();
    }

    public void Dispose() => _job.Dispose();

    private static long BytesOf(long id)
    {
        using var process = OpenProcess(QueryLimitedInformation, inherit: false, (uint)id);
        return K32GetProcessMemoryInfo(process, out var memory, Marshal.SizeOf<Memory>()) ? memory.WorkingSet : 0;
    }

    [DllImport("kernel32")]
    private static extern SafeFileHandle CreateJobObjectW(nint attributes, nint name);

    [DllImport("kernel32")]
    private static extern bool SetInformationJobObject(SafeFileHandle job, int kind, ref Limits limits, int size);

    [DllImport("kernel32")]
    private static extern bool AssignProcessToJobObject(SafeFileHandle job, SafeProcessHandle process);

    [DllImport("kernel32")]
    private static extern bool QueryInformationJobObject(SafeFileHandle job, int kind, [Out] long[] list, int size, nint written);

    [DllImport("kernel32")]
    private static extern SafeProcessHandle OpenProcess(uint access, bool inherit, uint id);

    [DllImport("kernel32")]
    private static extern bool K32GetProcessMemoryInfo(SafeProcessHandle process, out Memory memory, int size);

    // JOBOBJECT_EXTENDED_LIMIT_INFORMATION, on 64 bits
    [StructLayout(LayoutKind.Explicit, Size = 144)]
    private struct Limits
    {
        [FieldOffset(16)]
        public uint Flags;
    }

    // PROCESS_MEMORY_COUNTERS, on 64 bits
    [StructLayout(LayoutKind.Explicit, Size = 72)]
    private struct Memory
    {
        [FieldOffset(16)]
        public long WorkingSet;
    }
}
