using SimGrid.Reports.Figures;

namespace SimGrid.Reports.Pages;

/// <summary>Figures of one kind, of which each scenario and target gives only so many.</summary>
internal sealed class Gallery(Func<ShownFits, IEnumerable<Figure>> draw)
{
    private const int MostOfTarget = 12;
    private const int MostOfScenario = 36;

    private readonly List<ShownFigure> _figures = [];

    public List<TargetFigure> Figures => _figures.ConvertAll(each => each.Figure);

    /// <summary>Whether any were left out.</summary>
    public bool IsCut { get; private set; }

    public void Add(ShownFits shown)
    {
        var ofScenario = _figures.FindAll(each => each.Scenario == shown.Scenario);
        var ofTarget = ofScenario.Count(each => each.Figure.Target == shown.Quantity.Target);
        var room = Math.Min(MostOfScenario - ofScenario.Count, MostOfTarget - ofTarget);
        if (room == 0 && IsCut)
        {
            return;
        }

        var drawn = draw(shown).Take(room + 1).ToList();
        IsCut |= drawn.Count > room;
        foreach (var figure in drawn.Take(room))
        {
            _figures.Add(new ShownFigure(shown.Scenario, new TargetFigure(shown.Quantity.Target, figure)));
        }
    }

    private sealed record ShownFigure(int Scenario, TargetFigure Figure);
}
