using SimGrid.Core;
using SimGrid.Models.Monotone;
using SimGrid.Models.VaryingCoefficients;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.Tests.Monotone;

public class UnitsTests
{
    private static readonly DataSet Data = WithHoldout(MonotoneData.Simulate([60, 30], 2, (_, x) => x[0] + (x[1] > 0.5 ? 2 : 0)));

    public static TheoryData<string> Models => ["plain", "linked", "written", "linear"];

    [Theory]
    [MemberData(nameof(Models))]
    public void A_fit_follows_the_units_and_origins_of_the_response_and_the_covariates(string model)
    {
        var random = Fits.Stream(1);
        var before = Fit(model, Data, scale: 1, shift: 0);
        for (var trial = 0; trial < 3; trial++)
        {
            var (scale, tick) = (Math.Exp(5 * random.Normal()), Math.Exp(5 * random.Normal()));
            var (shift, origin) = (100 * scale * random.Normal(), 100 * tick * random.Normal());

            var after = Fit(model, Data with { Rows = Move(Data.Rows), Holdout = Move(Data.Holdout!) }, scale, shift);

            foreach (var name in new[] { "surface/1", "surface/2", "prediction" })
            {
                Near.Equal(before.Named(name).Values, [.. after.Named(name).Values.Select(y => (y - shift) / scale)], 1e-4);
                Near.Equal(before.Named(name).Upper!, [.. after.Named(name).Upper!.Select(y => (y - shift) / scale)], 1e-4);
            }

            Assert.Equal(before.Targets.Select(target => target.Name), after.Targets.Select(target => target.Name));
            foreach (var target in before.Targets.Where(target => target.Name is "noise_sd" or "threshold_jump/1"))
            {
                Near.Equal(target.Values, [.. after.Named(target.Name).Values.Select(y => y / scale)], 1e-4);
            }

            Observations Move(Observations rows) => rows with
            {
                Response = [.. rows.Response.Select(y => shift + (scale * y))],
                Covariates = [.. rows.Covariates.Select(x => x with { Values = [.. x.Values.Select(v => origin + (tick * v))] })],
            };
        }
    }

    private static DataSet WithHoldout(DataSet data) => data with { Holdout = data.Rows with { Response = [] } };

    private static FitResult Fit(string model, DataSet data, double scale, double shift)
    {
        var context = new FitContext(Fits.Stream(2));
        if (model == "linear")
        {
            return new VaryingCoefficientsModel().Start(data, new() { Iterations = 200 }, context).Complete();
        }

        var plain = new MonotoneParameters { Iterations = 3000 };
        var parameters = model switch
        {
            "linked" => plain with { Omega = 5, P = 2, Baseline = RegionBaseline.Car },
            "written" => plain with { Bounds = [shift - scale, shift + (4 * scale)], NoiseScale = 0.5 * scale * scale },
            _ => plain,
        };
        return new MonotoneModel().Start(data, parameters, context).Complete();
    }
}
