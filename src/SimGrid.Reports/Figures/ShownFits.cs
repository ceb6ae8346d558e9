using SimGrid.Reports.Summaries;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Figures;

/// <summary>Every method's fits of one quantity, in a scenario whose fits are drawn one by one.</summary>
internal sealed record ShownFits(StudyLayout Layout, int Scenario, Quantity Quantity, List<MethodResults> ByMethod)
{
    /// <summary>The words that end a caption with the scenario.</summary>
    public string Where => FitFigures.In(Layout, Scenario);

    public string Label(MethodResults ofMethod) => Layout.Methods[ofMethod.Method].Label;
}
