// The C++ wrapper: fit a control to rough paths, check it on a holdout, and run it tick by tick.
#include <array>
#include <iostream>

#include <siglq/siglq.hpp>

static void run()
{
    siglq::Context context;
    siglq::Problem problem(context, 1, 1, 1, 1.0);
    problem.set_coefficient(context, SIGLQ_DYNAMICS_B1, 0, {1});
    problem.set_coefficient(context, SIGLQ_DYNAMICS_SIGMA0, 0, {1});
    problem.set_coefficient(context, SIGLQ_COST_A, 0, {0.5});
    problem.set_coefficient(context, SIGLQ_COST_B, 0, {0.05});

    siglq::Solver solver(context);
    solver.set_control_level(context, 3);
    solver.set_holdout(context, 0.2);
    const auto paths = siglq::Driver::fractional(context, 1, 1.0, 0.25, 100, 5000, 1);
    const siglq::Result result = solver.run(context, problem, paths);
    const siglq::Result holdout = result.holdout().value();
    std::cout << "holdout cost " << holdout.figure(context, SIGLQ_FIGURE_COST) << ", baseline "
              << holdout.figure(context, SIGLQ_FIGURE_BASELINE_COST) << '\n';

    siglq::Live live(context, result.control(context));
    const std::array<std::pair<double, double>, 4> ticks = {
        {{0, 0}, {0.01, 0.3}, {0.01, 0.2}, {0.02, -0.1}}};
    for (const auto &[time, signal] : ticks) {
        try {
            std::array<double, 1> u{};
            live.push(context, time, {signal}, u);
            std::cout << "u(" << time << ") = " << u[0] << '\n';
        } catch (const siglq::Error &error) {
            std::cout << "tick refused: " << error.what() << '\n';
        }
    }
}

int main()
{
    try {
        run();
        return 0;
    } catch (const std::exception &error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
