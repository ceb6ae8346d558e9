using SimGrid.Studies.Fitting;

namespace SimGrid.Studies.Measuring;

/// <summary>The fits of one entry of a study's <c>methods</c>, with a series for each method that its calls have named.</summary>
public sealed class CallSeries(Criteria criteria, Keeping keeping)
{
    private readonly MethodSeries _whole = new(criteria, keeping);
    private readonly Dictionary<string, MethodSeries> _named = [];

    public IEnumerable<MethodSeries> Methods => _named.Count > 0 ? _named.Values : [_whole];

    public void Add(int scenario, int replication, FitRecord record)
    {
        foreach (var method in SharedCall.MethodsOf(record).Where(method => !_named.ContainsKey(method)))
        {
            _named[method] = new MethodSeries(criteria, keeping);
        }

        if (_named.Count == 0)
        {
            _whole.Add(scenario, replication, record);
        }

        foreach (var (method, series) in _named)
        {
            series.Add(scenario, replication, SharedCall.Share(record, method, _named.Count));
        }
    }
}
