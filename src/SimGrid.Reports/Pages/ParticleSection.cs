using SimGrid.Reports.Figures;

namespace SimGrid.Reports.Pages;

/// <summary>The end of a report's maps, for the fits that list their particles.</summary>
internal static class ParticleSection
{
    public static void Write(Page page, ReportData report, MapFigures maps)
    {
        var figures = new ParticleFigures(report.Layout, maps);
        var scenarios = Enumerable.Reverse(report.Shown).Select(RowsOf).Where(rows => rows.Count > 0).ToList();
        if (scenarios.Count == 0)
        {
            return;
        }

        page.Heading("Particles");
        page.Note("The first replication's top particle, and the next two whose clusters differ from it, if any do. Lines are "
            + "the borders of clusters, and colours are posterior means given the particle. The white maps have the top "
            + "particle's borders, and mark the regions that others cluster differently.");
        Draw(scenarios[0]);
        if (scenarios.Count > 1)
        {
            page.Folded("Particles of other scenarios", () => Draw(scenarios.Skip(1).SelectMany(rows => rows)));
        }

        List<MapPanels> RowsOf(int scenario) =>
            [.. report.Examples.Where(each => each.Scenario == scenario && each.Fit.Replication == 1).SelectMany(figures.Of)];

        void Draw(IEnumerable<MapPanels> rows)
        {
            foreach (var row in rows.TakeWhile(_ => !page.IsFull))
            {
                page.Subheading(row.Title);
                page.Figures(row.Figures);
            }
        }
    }
}
