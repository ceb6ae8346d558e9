using SimGrid.Inputs.Messages;
using SimGrid.Studies.Summarising;

namespace SimGrid.Studies.Planning;

/// <summary>Loads a study's summary script, so that its faults show before anything runs.</summary>
internal static class SummaryCheck
{
    public static void Run(StudyDefinition study, SummaryCode code)
    {
        study.Code.Permit(code.Place);
        new Summariser(code, new SummarisedStudy(study)).Dispose();
        if (study.Code.Scripts.All.FirstOrDefault(script => script.HashesWhole(code.Source)) is not { } other)
        {
            return;
        }

        var relation = other.Name == code.Source.Name ? "also makes fits" : $"is under the 'depends' of {other.Name}";
        var cure = "Give summarise a file of its own, or make it one plain function that no other code there names";
        study.Inputs.Warn(new Problem(
            code.Place, $"{code.Source.Name} {relation}, so editing summarise will recompute them. {cure}"));
    }
}
