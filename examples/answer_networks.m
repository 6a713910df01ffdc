% A scheme in MATLAB or Octave: it answers every file in networks/, and writes the answers to answers/.
% The weakest primary takes the strongest secondary, and theta follows the two QoS.
if ~exist('answers', 'dir'), mkdir('answers'); end
files = dir(fullfile('networks', '*.mat'));
for f = 1:numel(files)
    batch = load(fullfile('networks', files(f).name));
    [T, M] = size(batch.primary_gain_db);
    count = min(M, batch.secondary_count);
    key = batch.key;
    partner = -ones(T, M);
    [theta, primary_power_dbm, secondary_power_dbm] = deal(nan(T, M));
    for t = 1:T
        [~, m] = sort(batch.primary_gain_db(t, :), 'descend');
        [~, n] = sort(batch.secondary_gain_db(t, :), 'descend');
        m = m(1:count);
        n = n(count:-1:1);
        both_qos = batch.primary_qos(t, m) + batch.secondary_qos(t, n);
        % Eqs. (8) and (9), equal for both links
        needed_db = 10 * log10(2 .^ both_qos - 1) + batch.fade_margin_db - batch.gain_offset_db;
        primary_dbm = max(needed_db + batch.noise_dbm - batch.primary_gain_db(t, m), batch.min_power_dbm);
        secondary_dbm = max(needed_db + batch.secondary_noise_dbm - batch.secondary_gain_db(t, n), batch.min_power_dbm);
        served = max(primary_dbm, secondary_dbm) <= batch.max_power_dbm;
        partner(t, m(served)) = n(served) - 1;  % A partner counts from 0
        theta(t, m) = batch.primary_qos(t, m) ./ both_qos;
        primary_power_dbm(t, m) = primary_dbm;
        secondary_power_dbm(t, m) = secondary_dbm;
    end
    save(fullfile('answers', files(f).name), 'key', 'partner', 'theta', 'primary_power_dbm', 'secondary_power_dbm', '-v7');
end
