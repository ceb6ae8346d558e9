using SimGrid.Reports.Figures;

namespace SimGrid.Reports.Pages;

/// <summary>Figures of one kind, of which each scenario and target gives only so many.</summary>
internal sealed class Gallery(Func<ShownFits, IEnumerable<Figure>> draw)
{
    private const int MostOfTarget = 12;
    private const int MostOfScenario = 36;

    public List<TargetFigure> Figures { get; } = [];

    /// <summary>Whether any were left out.</summary>
    public bool IsCut { get; private set; }

    public void Add(ShownFits shown)
    {
        var ofScenario = Figures.FindAll(each => each.Scenario == shown.Scenario);
        var ofTarget = ofScenario.Count(each => each.Target == shown.Quantity.Target);
        var room = Math.Min(MostOfScenario - ofScenario.Count, MostOfTarget - ofTarget);
        if (room == 0 && IsCut)
        {
            return;
        }

        var drawn = draw(shown).Take(room + 1).ToList();
        IsCut |= drawn.Count > room;
        Figures.AddRange(drawn.Take(room).Select(figure => new TargetFigure(shown.Quantity.Target, figure, shown.Scenario)));
    }
}
