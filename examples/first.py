import siglq

# Hold x near 0 against rough noise.
problem = siglq.Problem.parse("""
    horizon 1
    noise w
    state x
    control u
    d(x) = u * dt + d(w)
    cost miss = x^2 * dt
    cost effort = 0.1 * u^2 * dt
""")
noise = siglq.Fractional(hurst=0.25, steps=100, paths=4000)
result = siglq.solve(problem, noise, feedback=True, control_level=3, holdout=0.25)
print(result)

live = siglq.Live(result.control)
for time, observation, state in [(0, 0, 0), (0.01, 0.3, 0.3), (0.02, 0.1, 0.09)]:
    print(f"at {time:.2f}, hold u = {live.push(time, observation, state).control[0]:.3f}")
