% The same run as in steps.py.
load problem.mat
for t = 1:10
  H_steps(:, :, :, t) = H * (1 - 0.5^t);
  support_steps{t} = false(size(H));
  support_steps{t}(5, 3, 2) = t > 6;
  variance_steps(:, :, :, t) = t * ones(size(H));
  cost_steps(t) = 10 * t;
end
phase_names = {'Fit', 'b', 'Prune μ', 'd', 'e'};
save -v7 same_v7.mat
save -text same_text.mat
H_steps = [squeeze(num2cell(H_steps, 1:3)); cell(5, 1)];
phase_names = 'Fit, b, Prune μ, d, e';
save -v6 same_cell_v6.mat
