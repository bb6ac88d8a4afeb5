% Saves problem.mat again in the forms that MATLAB and Octave users have.
p = load('problem.mat');
save('-v6', 'same_v6.mat', '-struct', 'p');
save('-v7', 'same_v7.mat', '-struct', 'p');
save('same_text.mat', '-struct', 'p');
notes = 'not a number'; handle = @(x) x + 1;
save('-v7', 'same_struct.mat', 'p', 'notes');
save('same_struct.txt', 'p', 'notes', 'handle');

q = p; q.Y = squeeze(num2cell(p.Y, [1 2])); q.H = cellfun(@sparse, squeeze(num2cell(p.H .* (abs(p.H) > 1e-9), [1 2])), 'UniformOutput', false);
save('-v7', 'same_cells.mat', '-struct', 'q');
save('same_cells.txt', '-struct', 'q');

q = p; q.Y = single(p.Y); q.Theta = single(p.Theta); q.H = single(p.H); q.L_C = int8(p.L_C); q.ris = uint16(p.ris);
save('-v7', 'same_single.mat', '-struct', 'q');

q = p; q.Y = 1e-7 * p.Y; q.H = 1e-7 * p.H; q.sigma2 = 1e-14 * p.sigma2;
save('-v7', 'same_tiny.mat', '-struct', 'q');

q = p; q.Y = p.Y(:, :, 1); q.H = p.H(:, :, 1);
save('-v7', 'one_user.mat', '-struct', 'q');
q = rmfield(p, {'H', 'sigma2'});
save('-v7', 'blind.mat', '-struct', 'q');

estimate = load('out.mat');
assert(size(estimate.H_hat_sm_sbl), size(p.H));
assert(norm(estimate.H_hat_sm_sbl(:) - p.H(:)) < 0.2 * norm(p.H(:)));
