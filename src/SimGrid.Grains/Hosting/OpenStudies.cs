using System.Collections.Concurrent;

namespace SimGrid.Grains.Hosting;

/// <summary>The runs that a silo takes work for.</summary>
internal sealed class OpenStudies
{
    private readonly ConcurrentDictionary<long, OpenStudy> _open = [];

    public ICollection<OpenStudy> All => _open.Values;

    public OpenStudy? Find(long run) => _open.GetValueOrDefault(run);

    public OpenStudy Get(long run) => Find(run) ?? throw new OperationCanceledException();

    public void Add(OpenStudy study) => _open[study.Run] = study;

    public void Remove(OpenStudy study) => _open.TryRemove(study.Run, out _);
}
