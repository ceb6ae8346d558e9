using System.Globalization;
using SimGrid.Core;

namespace SimGrid.Rig;

/// <summary>A model whose steps sleep for as long as a file says. Its keys and numbers are those of the model inside.</summary>
internal sealed class Braked(IModel model, string brake) : WrappedModel(model)
{
    public const string Variable = "SIMGRID_RIG_BRAKE";

    public override IChain Start(DataSet data, object parameters, FitContext context) =>
        base.Start(data, parameters, context) is var chain && chain is FinishedChain ? chain : new Chain(chain, brake);

    private sealed class Chain(IChain chain, string brake) : IChain
    {
        public double? Progress => chain.Progress;

        public bool Advance()
        {
            if (File.Exists(brake))
            {
                Thread.Sleep(int.Parse(File.ReadAllText(brake), CultureInfo.InvariantCulture));
            }

            return chain.Advance();
        }

        public FitResult Finish() => chain.Finish();

        public void Save(BinaryWriter writer) => chain.Save(writer);

        public void Restore(BinaryReader reader) => chain.Restore(reader);
    }
}
